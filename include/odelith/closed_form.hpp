#pragma once

#include <odelith/closed_form/iterations.hpp>
#include <odelith/closed_form/wavelets.hpp>
#include <odelith/io/format_closed_form.hpp>
#include <odelith/odelith.hpp>
