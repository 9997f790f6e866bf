#pragma once

#include <odelith/models/districts.hpp>
#include <odelith/models/host_vector.hpp>
#include <odelith/models/host_vector_counts.hpp>
#include <odelith/models/multi_serotype.hpp>
#include <odelith/models/ross_macdonald.hpp>
#include <odelith/models/seasonal_seir_sei.hpp>
#include <odelith/models/sir.hpp>
#include <odelith/models/sis_si.hpp>
#include <odelith/models/two_pathway.hpp>
