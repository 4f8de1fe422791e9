#pragma once

// Input beyond these is refused before memory is taken for it. docs/limits.md lists them, with those of each model.

#include <cstddef>

namespace fieldsweep::limits {

inline constexpr std::size_t case_file_bytes = std::size_t{64} << 20;
inline constexpr std::size_t text_file_bytes = std::size_t{2} << 30;  ///< of a file that is read whole
inline constexpr std::size_t mesh_file_bytes = std::size_t{16} << 30;
inline constexpr std::size_t line_bytes = std::size_t{16} << 20;
inline constexpr std::size_t kept_cell_bytes = 1000;     ///< in a column of points.keep
inline constexpr std::size_t nesting = 32;               ///< of brackets or dotted keys in a case file
inline constexpr std::size_t sweep_values = 10'000'000;  ///< in one sweep
inline constexpr std::size_t table_rows = 1'000'000'000'000;
inline constexpr std::size_t picture_rows = 10'000'000;
inline constexpr std::size_t copied_records = 50'000'000;  ///< segments, bodies or terms in the copies of one source
inline constexpr std::size_t poses = 10'000'000;           ///< of a body
inline constexpr std::size_t circuits = 10'000;            ///< in an inductance matrix
inline constexpr std::size_t held_results = 100'000'000;   ///< inductances at all poses, or points on all field lines
inline constexpr std::size_t image_pixels = 10'000'000;
inline constexpr std::size_t current_waves = 1000;      ///< in one file of induced currents
inline constexpr std::size_t deck_points = 1'000'000;   ///< segments in a NEC deck, or steps in one of its sweeps
inline constexpr std::size_t deck_moves = 100'000'000;  ///< of a segment, by all the GM and GS cards of a deck
inline constexpr std::size_t expression_bytes = 500;    ///< in one field of a deck
inline constexpr std::size_t patch_planes = 2000;       ///< of a deck's patches, if some have no outline
inline constexpr std::size_t network_ports = 1000;      ///< that lines and networks link to one another
inline constexpr std::size_t mesh_triangles = 250'000'000;
inline constexpr std::size_t polygon_corners = 10'000;
inline constexpr std::size_t group_names = 64;           ///< that one triangle goes by; further ones are not kept
inline constexpr std::size_t intersections = 1'000'000;  ///< pairs of triangles that meet, or points where they do
inline constexpr std::size_t cad_edges_across = 2000;    ///< the diagonal of a STEP or IGES model, in edges
inline constexpr double gmsh_seconds = 60;               ///< and as many again for each MB of the model
inline constexpr double least_field_tolerance = 1e-12;
inline constexpr double most_field_tolerance = 1e-2;
inline constexpr double coordinate = 1e30;  ///< in a mesh file; its eighth power is still a double

}  // namespace fieldsweep::limits
