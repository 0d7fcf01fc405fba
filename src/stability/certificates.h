#pragma once

#include <complex>
#include <memory>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "stability/family.h"
#include "stability/qr.h"

namespace trophodyn {

// Each function makes a certificate from one `member`, that is one matrix, of a normalised family
// (see family.h). The family must outlive the certificate. The result may be null.

// Lyapunov's proof that members are stable, made from one member that is stable.
std::unique_ptr<Certificate> certify_stable(const MatrixFamily& family, const Matrix& member,
                                            const Eigenvalues& spectrum,
                                            const Interrupt& interrupt);

// Shows that members are unstable by following one `eigenvalue` from each member to the next.
std::unique_ptr<Certificate> certify_unstable(const MatrixFamily& family, const Matrix& member,
                                              std::complex<double> eigenvalue,
                                              const Interrupt& interrupt);

}  // namespace trophodyn
