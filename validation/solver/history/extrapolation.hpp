#pragma once

// Richardson's extrapolation, from grids whose levels are in the ratio 2 : 3 : 4. It works on
// logarithms, so that a tiny probability stays positive and has a relative error. It supposes
//
//   ln value(level) = ln value + c / level^p,  with p = 2.
//
// Two grids give c. The third shows how far p is from 2, and so gives the error.

namespace fissura {

struct Extrapolated {
  double value = 0, error = 0;
};

/// `doubt` is the share of the changes from grid to grid that counts as error, however well they
/// fit. The error is an estimate, not a bound.
Extrapolated extrapolate(double coarse, double middle, double fine, double doubt);

} // namespace fissura
