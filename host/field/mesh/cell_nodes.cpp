#include "cell_nodes.hpp"

namespace fissura {
namespace {

using Places = std::vector<NodePlace>;

/// `from` moved so many steps towards `to`, which is `degree` steps away.
NodePlace stepped(NodePlace place, const NodePlace& from, const NodePlace& to, int steps,
                  int degree) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    place[axis] += (to[axis] - from[axis]) / degree * steps;
  }
  return place;
}

void add_edge(Places& places, const NodePlace& from, const NodePlace& to, int degree) {
  for (int step = 1; step < degree; ++step) {
    places.push_back(stepped(from, from, to, step, degree));
  }
}

/// The corners of the triangle or tetrahedron that is one layer of nodes further in.
Places inner_corners(const Places& corners, int degree) {
  Places inner = corners;
  for (std::size_t own = 0; own < corners.size(); ++own) {
    for (const NodePlace& other : corners) {
      inner[own] = stepped(inner[own], corners[own], other, 1, degree);
    }
  }
  return inner;
}

/// Layer by layer, from the outside in.
void add_simplex(Places& places, const Places& corners, int degree) {
  if (degree == 0) {
    places.push_back(corners[0]);
    return;
  }
  places.insert(places.end(), corners.begin(), corners.end());
  for (std::size_t edge = 0; edge < 3; ++edge) {
    add_edge(places, corners[edge], corners[(edge + 1) % 3], degree);
  }
  if (corners.size() == 4) {
    for (std::size_t edge = 0; edge < 3; ++edge) {
      add_edge(places, corners[edge], corners[3], degree);
    }
    constexpr std::array<std::array<std::size_t, 3>, 4> faces{
        {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}};
    for (std::size_t face = 0; face < faces.size() && degree >= 3; ++face) {
      const auto [a, b, c] = faces[face];
      add_simplex(places, inner_corners({corners[a], corners[b], corners[c]}, degree), degree - 3);
    }
  }
  if (const int inner = degree - static_cast<int>(corners.size()); inner >= 0) {
    add_simplex(places, inner_corners(corners, degree), inner);
  }
}

/// Inside the parallelogram with these three corners, row by row.
void add_face(Places& places, const NodePlace& origin, const NodePlace& along,
              const NodePlace& across, int degree) {
  for (int row = 1; row < degree; ++row) {
    add_edge(places, stepped(origin, origin, across, row, degree),
             stepped(along, origin, across, row, degree), degree);
  }
}

Places cube_nodes(int p, int dimensions) {
  Places corners{{0, 0, 0}, {p, 0, 0}, {p, p, 0}, {0, p, 0},
                 {0, 0, p}, {p, 0, p}, {p, p, p}, {0, p, p}};
  constexpr std::array<std::array<std::size_t, 2>, 12> edges{{{0, 1},
                                                              {1, 2},
                                                              {3, 2},
                                                              {0, 3},
                                                              {4, 5},
                                                              {5, 6},
                                                              {7, 6},
                                                              {4, 7},
                                                              {0, 4},
                                                              {1, 5},
                                                              {2, 6},
                                                              {3, 7}}};
  constexpr std::array<std::array<std::size_t, 3>, 6> faces{
      {{0, 3, 4}, {1, 2, 5}, {0, 1, 4}, {3, 2, 7}, {0, 1, 3}, {4, 5, 7}}};
  const bool solid = dimensions == 3;
  Places places(corners.begin(), corners.begin() + (solid ? 8 : 4));
  for (std::size_t edge = 0; edge < (solid ? 12 : 4); ++edge) {
    add_edge(places, corners[edges[edge][0]], corners[edges[edge][1]], p);
  }
  for (std::size_t face = solid ? 0 : 4; face < (solid ? 6 : 5); ++face) {
    add_face(places, corners[faces[face][0]], corners[faces[face][1]], corners[faces[face][2]], p);
  }
  for (int layer = 1; solid && layer < p; ++layer) {
    add_face(places, {0, 0, layer}, {p, 0, layer}, {0, p, layer}, p);
  }
  return places;
}

Places wedge_nodes(int p) {
  const Places corners{{0, 0, 0}, {p, 0, 0}, {0, p, 0}, {0, 0, p}, {p, 0, p}, {0, p, p}};
  Places places = corners;
  for (std::size_t edge = 0; edge < 6; ++edge) {
    add_edge(places, corners[edge], corners[edge / 3 * 3 + (edge + 1) % 3], p);
  }
  for (std::size_t edge = 0; edge < 3; ++edge) {
    add_edge(places, corners[edge], corners[edge + 3], p);
  }
  const auto add_triangle = [&](int layer) {
    for (int row = 1; row < p; ++row) {
      for (int column = 1; row + column < p; ++column) {
        places.push_back({column, row, layer});
      }
    }
  };
  add_triangle(0);
  add_triangle(p);
  for (std::size_t face = 0; face < 3; ++face) {
    add_face(places, corners[face], corners[(face + 1) % 3], corners[face + 3], p);
  }
  for (int layer = 1; layer < p; ++layer) {
    add_triangle(layer);
  }
  return places;
}

} // namespace

std::vector<NodePlace> lagrange_nodes(const CellShape& shape) {
  const int p = shape.degree;
  if (shape.family != CellFamily::simplex) {
    return shape.family == CellFamily::wedge ? wedge_nodes(p) : cube_nodes(p, shape.dimensions);
  }
  Places corners{{0, 0, 0}, {p, 0, 0}, {0, p, 0}, {0, 0, p}};
  corners.resize(static_cast<std::size_t>(shape.dimensions) + 1);
  Places places;
  add_simplex(places, corners, p);
  return places;
}

} // namespace fissura
