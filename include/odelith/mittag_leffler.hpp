#pragma once

#include <odelith/methods/fractional/mittag_leffler.hpp>
