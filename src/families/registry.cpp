#include "families/family.hpp"

namespace dcsweep {

Family quadratic_family();
Family hard_family();
Family qap_family();
Family boxqp_family();
Family clique_family();
Family maxcut_family();
Family matching_family();
Family file_family();

Registry<Family>& families() {
  static Registry<Family> all("family", {
                                            quadratic_family(),
                                            hard_family(),
                                            qap_family(),
                                            boxqp_family(),
                                            clique_family(),
                                            maxcut_family(),
                                            matching_family(),
                                            file_family(),
                                        });
  return all;
}

}  // namespace dcsweep
