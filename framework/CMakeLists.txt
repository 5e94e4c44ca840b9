# Each library builds on those before it.
find_package(fmt REQUIRED)
foreach(library sdk formula kernel trust study verify)
  add_subdirectory(${library})
endforeach()
