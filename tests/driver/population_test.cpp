#include "driver/population.hpp"

#include <boost/test/unit_test.hpp>
#include <set>

#include "numeric/random.hpp"

using namespace dcsweep;

namespace {

/// Its starts tell where they came from: the first item of each parent, of which a fresh one has
/// none.
class Pedigree : public Discrete {
 public:
  Candidate round(ConstSpan /*x*/, ConstSpan /*gradient*/) const override { return {}; }
  double value(const Candidate& /*candidate*/) const override { return 0; }
  Candidate polish(Candidate candidate, const std::function<bool()>& /*stop*/) const override {
    return candidate;
  }
  std::vector<double> perturb(const Candidate* candidate, Random& /*random*/) const override {
    if (candidate == nullptr) return {};
    return {static_cast<double>(candidate->items[0])};
  }
  std::vector<double> mix(const Candidate& first, const Candidate& second,
                          Random& /*random*/) const override {
    return {static_cast<double>(std::min(first.items[0], second.items[0])),
            static_cast<double>(std::max(first.items[0], second.items[0]))};
  }
  Tactics tactics() const override { return {.patience = 2, .population = 3}; }
};

using Parents = std::set<std::vector<double>>;

Parents parents_in(const Population& population) {
  Random random(1, Random::Stream::search, 3);
  Parents parents;
  for (int k = 0; k < 100; ++k) parents.insert(population.next_start(Pedigree(), random));
  return parents;
}

Population population_of(int members) {
  Population population(Pedigree().tactics());
  for (int k = 1; k <= members; ++k) population.observe({{k, k, k}, {}}, 10 * k);
  return population;
}

const Parents kOnlyFreshStarts{std::vector<double>{}};

}  // namespace

BOOST_AUTO_TEST_CASE(a_population_mixes_every_pair_once_it_is_full) {
  BOOST_CHECK(parents_in(population_of(2)) == kOnlyFreshStarts);
  BOOST_CHECK(parents_in(population_of(3)) == (Parents{{1, 2}, {1, 3}, {2, 3}}));
}

BOOST_AUTO_TEST_CASE(a_population_that_stops_growing_builds_on_what_it_has) {
  Population two = population_of(2);
  two.stop_growing();
  BOOST_CHECK(parents_in(two) == (Parents{std::vector<double>{1, 2}}));
  Population one = population_of(1);
  one.stop_growing();
  BOOST_CHECK(parents_in(one) == (Parents{std::vector<double>{1}}));
}

BOOST_AUTO_TEST_CASE(an_answer_replaces_its_like_or_else_the_worst) {
  Population population = population_of(3);
  population.observe({{7, 1, 1}, {}}, 5);
  BOOST_CHECK(parents_in(population) == (Parents{{2, 3}, {2, 7}, {3, 7}}));
  population.observe({{8, 8, 8}, {}}, 25);
  BOOST_CHECK(parents_in(population) == (Parents{{2, 7}, {2, 8}, {7, 8}}));
}

BOOST_AUTO_TEST_CASE(a_population_begins_afresh_when_its_patience_ends) {
  Population population = population_of(3);
  for (int k = 0; k < 2; ++k) population.observe({{9, 9, 9}, {}}, 99);
  BOOST_TEST(parents_in(population).size() == 3);
  population.observe({{9, 9, 9}, {}}, 99);
  BOOST_CHECK(parents_in(population) == kOnlyFreshStarts);
}
