#include "solvers/expression/apply.hpp"

namespace odeaudit {

template double apply_op(Op, const double&, const double&, const double&);
template Ball apply_op(Op, const Ball&, const Ball&, const Ball&);
template Number apply_op(Op, const Number&, const Number&, const Number&);

}  // namespace odeaudit
