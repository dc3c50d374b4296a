#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>

// Every call that depends on the operating system is behind this header.
namespace proxlens::platform {

// Bytes that this process can still take: the least of the machine's free memory, its control
// group's allowance and its address-space limit. Very large where the system does not say.
std::ptrdiff_t availableMemory();

// The resident bytes of this process, now and at most so far; 0 where the system does not say.
std::ptrdiff_t residentMemory();
std::ptrdiff_t peakMemory();

// From now on, a freed block of at least this size goes back to the system at once. The default
// lets a memory cap be kept.
void returnFreedMemory(int leastBytes = 128 << 10);

// Asks for large pages under this memory, which fault less often and are quicker to look up.
void preferLargePages(void* memory, std::size_t bytes);

// The processor time that the calling thread has used; the process's where the system does not say.
double threadSeconds();

bool isTerminal(std::FILE* stream);

bool exists(const std::filesystem::path& path);

// As std::fopen, for any name.
std::FILE* openFile(const std::filesystem::path& path, const char* mode);
bool seek(std::FILE* file, std::ptrdiff_t offset);
bool syncToDisk(std::FILE* file);

// A file for reading and writing that has no name until it is given one; null where the system or
// the disk has no such thing.
std::FILE* openUnnamedFile(const std::filesystem::path& folder);
bool giveName(std::FILE* unnamed, const std::filesystem::path& path);

// Makes a write beyond the file-size limit fail like one to a full disk, and not end the process.
void surviveFileSizeLimit();

}  // namespace proxlens::platform
