#include "host/io/read/source.hpp"

#include "host/io/read/csv.hpp"
#include "host/io/read/encoding.hpp"
#include "host/io/read/file.hpp"

namespace aggcast {

std::unique_ptr<Sheet> open_source(Source& source) {
  std::string bytes = read_bytes(source.path);
  source.hash = hash_of(bytes);
  return open_csv(source.path, decode_text(source.path, std::move(bytes)));
}

}  // namespace aggcast
