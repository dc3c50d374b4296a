#include "core/array/parallel.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "core/base/platform.h"

namespace proxlens {
namespace {

constexpr int mostWorkers = 64;
constexpr Index mostBlocks = 256;
// Below this many values, waking a thread costs more than it saves.
constexpr Index leastBlockValues = 1 << 15;

std::atomic<int> threadLimit{mostWorkers};
thread_local bool confinedToThread = false;

Index blockLength(Index items, Index itemSize) {
  const Index length = std::max({Index{1}, leastBlockValues / std::max(itemSize, Index{1}),
                                 (items + mostBlocks - 1) / mostBlocks});
  // Blocks of single values begin on a cache line.
  return itemSize == 1 ? (length + 63) / 64 * 64 : length;
}

void runWorkers(int workers, FunctionRef<void(int worker)> work) {
#ifdef __SANITIZE_THREAD__
  // ThreadSanitizer cannot see oneTBB hand work over, but it follows plain threads.
  std::vector<std::future<void>> others;
  for (int worker = 1; worker < workers; ++worker) {
    others.push_back(std::async(std::launch::async, work, worker));
  }
  work(0);
  for (std::future<void>& other : others) other.get();
#else
  tbb::parallel_for(0, workers, work, tbb::static_partitioner());
#endif
}

}  // namespace

void setThreadCount(int count) {
  static std::mutex mutex;
  static std::unique_ptr<tbb::global_control> control;
  const std::scoped_lock lock(mutex);
  control.reset();
  threadLimit = count > 0 ? count : mostWorkers;
  if (count > 0) {
    control =
        std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, count);
  }
}

int workerCapacity() {
  static const int capacity = std::clamp(tbb::info::default_concurrency(), 1, mostWorkers);
  return capacity;
}

void parallelFor(Index tasks, FunctionRef<void(Index, int)> body) {
  const int workers = static_cast<int>(std::min<Index>({tasks, workerCapacity(), threadLimit}));
  if (workers <= 1 || confinedToThread) {
    for (Index task = 0; task < tasks; ++task) body(task, 0);
    return;
  }
  // Each worker starts on its own share, whose data its core still holds from the last loop, and
  // then helps with the others.
  struct alignas(64) Share {
    std::atomic<Index> taken;
  };
  std::array<Share, mostWorkers> shares;
  const auto work = [&](int worker) {
    platform::roundLikeMainThread();
    for (int visit = 0; visit < workers; ++visit) {
      const int owner = (worker + visit) % workers;
      const Index first = tasks * owner / workers;
      const Index last = tasks * (owner + 1) / workers;
      std::atomic<Index>& taken = shares[owner].taken;
      for (Index task = first + taken++; task < last; task = first + taken++) body(task, worker);
    }
  };
  runWorkers(workers, work);
}

void runOnOneThread(FunctionRef<void()> work) {
  struct Restore {
    bool before;
    ~Restore() { confinedToThread = before; }
  } const restore{std::exchange(confinedToThread, true)};
  work();
}

void parallelBlocks(Index items, Index itemSize, FunctionRef<void(Index, Index, int)> body) {
  const Index length = blockLength(items, itemSize);
  parallelFor((items + length - 1) / length, [&](Index block, int worker) {
    body(block * length, std::min(items, (block + 1) * length), worker);
  });
}

Sums parallelSum(Index items, Index itemSize, FunctionRef<Sums(Index, Index, int)> body) {
  const Index length = blockLength(items, itemSize);
  std::array<Sums, mostBlocks> parts;
  parallelBlocks(items, itemSize, [&](Index begin, Index end, int worker) {
    parts[begin / length] = body(begin, end, worker);
  });
  Sums total{};
  for (Index block = 0; block * length < items; ++block) {
    for (std::size_t sum = 0; sum < total.size(); ++sum) total[sum] += parts[block][sum];
  }
  return total;
}

}  // namespace proxlens
