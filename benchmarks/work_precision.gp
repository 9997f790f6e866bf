# Draws docs/work_precision.svg from the CSV that a benchmark run leaves in its folder:
#   gnuplot -c benchmarks/work_precision.gp build/bench/native/work_precision.csv docs/work_precision.svg
set terminal (ARG2[strlen(ARG2)-2:] eq "png" ? "pngcairo" : "svg") size 760,460 noenhanced background "white"
set output ARG2
set datafile separator comma
set title "Host-vector SIR to day 100"
set xlabel "largest relative error"
set ylabel "time (microseconds)"
set logscale xy
set xrange [1e-2:1e-15]
set format x "%.0e"
set grid linecolor "#dddddd"
set key left top Left reverse
names = "Tsitouras5 DormandPrince853 Taylor<10> Taylor<16> dopri5 fehlberg78 rk8pd"
owners = "odelith odelith odelith odelith Odeint Odeint GSL"
colours = "#56b4e9 #0072b2 #009e73 #000000 #e69f00 #d55e00 #cc79a7"
do for [i=1:words(names)] {
    set linetype i linecolor rgb word(colours, i) pointtype (i <= 4 ? 7 : 4) dashtype 1 + (i > 4)
}
plot for [i=1:words(names)] ARG1 using (strcol(1) eq word(names, i) ? $2 : NaN):($3 * 1e6) \
    with linespoints linetype i pointsize 0.6 linewidth 2 \
    title sprintf("%s %s", word(owners, i), word(names, i))
