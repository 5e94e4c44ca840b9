#include "study/storage/digest.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <new>

#include "hjlab/error.hpp"
#include "hjlab/workers.hpp"

namespace hjlab {
namespace {

class Sha256 {
 public:
  Sha256() {
    if (!context_ || EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) != 1) {
      throw std::bad_alloc();
    }
  }
  void add(std::string_view bytes) { EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()); }
  std::string finish() {
    std::array<unsigned char, 32> bytes{};
    EVP_DigestFinal_ex(context_.get(), bytes.data(), nullptr);
    std::string text;
    for (const unsigned char byte : bytes) {
      text += fmt::format("{:02x}", byte);
    }
    return text;
  }

 private:
  std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context_{EVP_MD_CTX_new(), &EVP_MD_CTX_free};
};

}  // namespace

std::string text_digest(std::string_view text) {
  Sha256 sum;
  sum.add(text);
  return sum.finish();
}

std::string file_digest(const std::string& path, std::size_t first, std::size_t count) {
  const auto unreadable = [&] {
    const std::string reason = std::strerror(errno);
    return InputError("cannot read " + path + ": " + reason);
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (!file || (first > 0 && std::fseek(file.get(), static_cast<long>(first), SEEK_SET) != 0)) {
    throw unreadable();
  }
  Sha256 sum;
  std::array<char, 65536> bytes{};
  while (count > 0 && std::feof(file.get()) == 0) {
    check_interrupt();
    const std::size_t read = std::fread(bytes.data(), 1, std::min(count, bytes.size()), file.get());
    if (std::ferror(file.get()) != 0) {
      throw unreadable();
    }
    sum.add({bytes.data(), read});
    count -= read;
  }
  return sum.finish();
}

}  // namespace hjlab
