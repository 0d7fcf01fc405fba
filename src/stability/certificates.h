#pragma once

#include <complex>
#include <memory>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "stability/family.h"
#include "stability/qr.h"

namespace trophodyn {

// Each is made from one `member` of a normalised family, which must outlive it, and may be null.

// Lyapunov's proof that members are stable, from one that is.
std::unique_ptr<Certificate> certify_stable(const MatrixFamily& family, const Matrix& member,
                                            const Eigenvalues& spectrum,
                                            const Interrupt& interrupt);

// Shows that members are unstable by following one `eigenvalue` from each to the next.
std::unique_ptr<Certificate> certify_unstable(const MatrixFamily& family, const Matrix& member,
                                              std::complex<double> eigenvalue,
                                              const Interrupt& interrupt);

}  // namespace trophodyn
