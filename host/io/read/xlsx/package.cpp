#include "host/io/read/xlsx/package.hpp"

#include <zip.h>

#include <algorithm>
#include <filesystem>

#include "host/core/errors.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast::xlsx {
namespace {

constexpr std::uint64_t kMostMegabytes = 500;

std::string_view after_last(char mark, std::string_view text) {
  return text.substr(text.rfind(mark) + 1);
}

zip* open_archive(std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip* archive = zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive == nullptr) zip_source_free(source);
  return archive;
}

// Names ignore case, and some writers on Windows part folders with a backslash.
zip_int64_t index_of(zip* archive, std::string part) {
  const zip_int64_t index = zip_name_locate(archive, part.c_str(), ZIP_FL_NOCASE);
  if (index >= 0) return index;
  std::ranges::replace(part, '/', '\\');
  return zip_name_locate(archive, part.c_str(), ZIP_FL_NOCASE);
}

}  // namespace

Package::Package(std::string path, std::string_view bytes)
    : path_(std::move(path)), archive_(open_archive(bytes), zip_discard) {
  if (!archive_) refuse_as_damaged("it is cut short, or not a zip archive");
}

bool Package::has(const std::string& part) const { return index_of(archive_.get(), part) >= 0; }

pugi::xml_document Package::parse(const std::string& part) {
  const zip_int64_t index = index_of(archive_.get(), part);
  zip_stat_t stated;
  if (index < 0 || zip_stat_index(archive_.get(), index, 0, &stated) != 0) {
    refuse_as_damaged(fmt::format("its part {} is missing", quote(part)));
  }
  spend(stated.size);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), index, 0), zip_fclose);
  if (!file) refuse_as_damaged(zip_strerror(archive_.get()));

  // Asking for a spare byte reaches the checksum, and finds out a size that is understated.
  std::string text(stated.size + 1, '\0');
  const zip_int64_t size = zip_fread(file.get(), text.data(), text.size());
  if (size != std::ssize(text) - 1 || zip_fread(file.get(), &text.back(), 1) != 0) {
    refuse_as_damaged(fmt::format("its part {} cannot be unpacked", quote(part)));
  }
  pugi::xml_document document;
  if (!document.load_buffer(text.data(), size,
                            pugi::parse_default | pugi::parse_ws_pcdata_single)) {
    refuse_as_damaged(fmt::format("its part {} is not valid XML", quote(part)));
  }
  return document;
}

std::vector<Relationship> Package::relationships(const std::string& part) {
  const std::filesystem::path name = part, folder = name.parent_path();
  const std::string list = folder / "_rels" / (name.filename().string() + ".rels");
  if (!has(list)) return {};
  const pugi::xml_document document = parse(list);
  std::vector<Relationship> found;
  for (const pugi::xml_node node : document.document_element()) {
    // An absolute target replaces the folder.
    const auto target = (folder / attribute(node, "Target")).lexically_normal();
    found.push_back({std::string(attribute(node, "Id")),
                     std::string(after_last('/', attribute(node, "Type"))),
                     target.relative_path()});
  }
  return found;
}

void Package::spend(std::uint64_t bytes) {
  if (bytes > kMostMegabytes * 1'000'000 - unpacked_) {
    refuse("{}: the workbook unpacks to more than {} MB.\n{}", path_, kMostMegabytes,
           "Name one sheet with --sheet, or save it as CSV.");
  }
  unpacked_ += bytes;
}

void Package::refuse_as_damaged(std::string_view cause) const {
  refuse("{}: the xlsx workbook is damaged: {}.\nDownload or save it again.", path_, cause);
}

bool is_named(pugi::xml_node node, std::string_view name) {
  return after_last(':', node.name()) == name;
}

pugi::xml_node child(pugi::xml_node node, std::string_view name) {
  return node.find_child([&](pugi::xml_node one) { return is_named(one, name); });
}

std::string_view attribute(pugi::xml_node node, std::string_view name) {
  const auto has_name = [&](pugi::xml_attribute one) {
    return after_last(':', one.name()) == name &&
           !std::string_view(one.name()).starts_with("xmlns");
  };
  return node.find_attribute(has_name).value();
}

bool is_set(pugi::xml_node node, std::string_view flag) {
  const std::string_view value = attribute(node, flag);
  return value == "1" || value == "true";
}

}  // namespace aggcast::xlsx
