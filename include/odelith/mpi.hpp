#pragma once

#include <odelith/ensemble.hpp>
#include <odelith/ensemble/ranks.hpp>
