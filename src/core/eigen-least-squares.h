// As core/eigen.h, for Eigen's nonlinear least squares.
#pragma once
#pragma GCC system_header

#include <unsupported/Eigen/NonLinearOptimization>
