#pragma once

#include <odelith/methods/patankar/patankar.hpp>
#include <odelith/odelith.hpp>
