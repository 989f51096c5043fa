#define BOOST_TEST_MODULE dcsweep
#include <boost/test/unit_test.hpp>
