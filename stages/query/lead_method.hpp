// The one method of an index in shards: offers the verifier a task's leads.
#pragma once

#include "stages/query/method.hpp"

namespace kerrata {

class LeadMethod final : public Method {
 public:
  explicit LeadMethod(Verifier& verifier) : verifier_(verifier) {}

  double cost(const Task&) override { return 0; }

  void search(std::span<Task* const> tasks, std::vector<Task*>&) override {
    verifier_.listen_to(kEachPlaceOnce);
    for (Task* task : tasks) {
      if (!task->leads->meet(static_cast<Need>(task->most))) continue;
      verifier_.add_range(*task, task->leads->count, [this, task](auto begin, auto end) {
        task->for_each_lead(begin, end, [&](Diagonal lead) {
          verifier_.add({task, static_cast<std::uint64_t>(lead.position()), lead.reverse()});
        });
      });
      verifier_.close(*task);
    }
    verifier_.verify();
  }

 private:
  Verifier& verifier_;
};

}  // namespace kerrata
