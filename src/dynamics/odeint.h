// For source files alone. Unless marked as a system header, Boost's checks of its own concepts give
// warnings that R CMD check would report as ours.
#pragma once
#pragma GCC system_header

#include <boost/numeric/odeint/algebra/vector_space_algebra.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
