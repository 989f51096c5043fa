#include "numeric/parallel.hpp"

#include <boost/test/unit_test.hpp>
#include <chrono>
#include <stdexcept>
#include <thread>
#include <vector>

using namespace dcsweep;

BOOST_AUTO_TEST_CASE(a_pass_visits_each_row_once_on_any_number_of_threads) {
  for (const int threads : {1, 2, 3, 5}) {
    with_threads(threads, [] {
      for (std::size_t rows = 0; rows < 400; rows += 7) {
        std::vector<std::atomic<int>> visits(rows);
        for_stripes(8, rows, [&](std::size_t begin, std::size_t end) {
          for (std::size_t i = begin; i < end; ++i) ++visits[i];
        });
        BOOST_TEST(std::ranges::all_of(visits, [](const auto& count) { return count == 1; }));
      }
    });
  }
}

BOOST_AUTO_TEST_CASE(a_thread_that_is_done_takes_the_last_stripes_of_a_slower_one) {
  std::vector<std::size_t> taken;
  std::atomic<bool> is_done = false;
  with_threads(2, [&] {
    for_shares(2, [&](Share share) {
      while (share.part == 1 && !is_done) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      share.for_stripes(8 * kStripe,
                        [&](std::size_t begin, std::size_t) { taken.push_back(begin / kStripe); });
      is_done = true;
    });
  });
  BOOST_TEST(taken == (std::vector<std::size_t>{0, 2, 4, 6, 7, 5, 3, 1}));
}

BOOST_AUTO_TEST_CASE(an_exception_on_any_thread_reaches_the_caller_of_the_pass) {
  with_threads(3, [] {
    for (std::size_t part = 0; part < 3; ++part) {
      const auto body = [part](Share share) {
        if (share.part == part) throw std::runtime_error("stop");
      };
      BOOST_CHECK_THROW(for_shares(3, body), std::runtime_error);
    }
  });
}
