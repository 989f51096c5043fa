#include "families/family.hpp"

namespace dcsweep {

Family quadratic_family();
Family hard_family();
Family qap_family();
Family file_family();

Registry<Family>& families() {
  static Registry<Family> all("family", {
                                            quadratic_family(),
                                            hard_family(),
                                            qap_family(),
                                            file_family(),
                                        });
  return all;
}

}  // namespace dcsweep
