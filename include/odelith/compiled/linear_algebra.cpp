#include <odelith/analysis/linear_algebra_impl.hpp>

namespace odelith::detail {

template MatrixXd product(const MatrixXd&, const MatrixXd&);
template MatrixXd pseudo_inverse(const MatrixXd&, double);
template VectorXd shortest_solution(const MatrixXd&, const VectorXd&);
template MatrixXd complement(const MatrixXd&);
template MatrixXd null_space(const MatrixXd&, double);
template Eigenvalues eigenvalues_of(const MatrixXd&);
template std::complex<double> determinant_of(const Eigen::MatrixXcd&);

} // namespace odelith::detail
