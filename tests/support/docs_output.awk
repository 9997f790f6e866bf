# Reads the pages of the docs. A `text` block belongs to the listing before it. If that listing is
# in the file `source`, the block must be in the file `printed`, where a line "..." stands for any
# lines. With no source, this prints the listings of `./dev run` that have such a block.

function squeezed(text) {
    gsub(/[ \n]+/, " ", text)
    sub(/^ /, "", text)
    sub(/ $/, "", text)
    return text
}

# Processors round differently, and so a fit may stop elsewhere. A decimal number may therefore
# differ by 1 in its last digit, or by 1e-4 of its size.
function same_number(shown, real,    parts, unit) {
    if (shown "" == real "") return 1
    if (shown !~ /\./) return 0
    split(shown, parts, /[.e]/)
    unit = 1.001 * 10 ^ (parts[3] - length(parts[2]))
    if (unit < 1e-4 * shown) unit = 1e-4 * shown
    return shown - real <= unit && real - shown <= unit
}

function same_line(shown, real,    number, start, value) {
    number = "[0-9]+(\\.[0-9]+)?(e[-+][0-9]+)?"
    while (match(shown, number)) {
        start = substr(shown, 1, RSTART - 1)
        value = substr(shown, RSTART, RLENGTH)
        shown = substr(shown, RSTART + RLENGTH)
        if (!match(real, number) || substr(real, 1, RSTART - 1) != start) return 0
        if (!same_number(value, substr(real, RSTART, RLENGTH))) return 0
        real = substr(real, RSTART + RLENGTH)
    }
    return shown == real
}

# Whether the block from its line i on is in the output from its line `at` on.
function found(i, at, anywhere) {
    if (i > lines) return 1
    if (block[i] == "...") return found(i + 1, at, 1)
    for (; at <= outputs; ++at) {
        if (same_line(block[i], output[at]) && found(i + 1, at + 1, 0)) return 1
        if (!anywhere) return 0
    }
    return 0
}

function check_block() {
    if (source == "") {
        if (listing ~ /^\.\/dev run/) printf "%s", listing
    } else if (listing != "" && index(program, squeezed(listing)) && !found(1, 1, 1)) {
        printf "%s:%d: the program does not print this block\n", FILENAME, FNR
        for (at = 1; at <= outputs; ++at) print "    " output[at]
        failed = 1
    }
}

BEGIN {
    while (source != "" && (getline line < source) > 0) program = program "\n" line
    program = squeezed(program)
    while (printed != "" && (getline line < printed) > 0) output[++outputs] = squeezed(line)
}

FNR == 1 { listing = "" }

/^```/ && kind == "" {
    kind = $0
    lines = 0
    if (kind != "```text") listing = ""
    next
}

/^```/ {
    if (kind == "```text") check_block()
    kind = ""
    next
}

kind == "```text" { block[++lines] = squeezed($0) }
kind == "```cpp" || kind == "```sh" { listing = listing $0 "\n" }

END { exit failed }
