#pragma once

#include <odelith/core/version.hpp>
