// Old releases of RcppParallel use a class that C++17 deprecates. As a system header, this keeps
// that warning out of a user's installation.
#pragma once
#pragma GCC system_header

#include <RcppParallel.h>  // IWYU pragma: export
