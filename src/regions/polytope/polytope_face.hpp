// Moves along the tight rows of a polytope, by sparse least squares.
#pragma once

#include "regions/polytope/polyhedron.hpp"

namespace dcsweep {

/// Whether the rows are sparse or few enough to be factorised at every iteration.
bool has_cheap_faces(const Polyhedron& set);

/// It refers to `set`.
std::unique_ptr<Face> make_polytope_face(const Polyhedron& set, ConstSpan x);

/// Puts x back on the rows that it has drifted from, by moving the coordinates that are off their
/// bounds. A point that is far outside may stay outside.
void restore_rows(const Polyhedron& set, Span x);

}  // namespace dcsweep
