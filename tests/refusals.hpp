#pragma once

#include <functional>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "fissura/base/errors.hpp"

namespace fissura {

/// Matches a function that throws an InputError with these words in it.
inline auto refuses(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

/// A mistake in a case, and words that its refusal must have.
template <class Case> struct Mistake {
  std::string words;
  std::function<void(Case&)> make;
};

/// Each mistake is made alone, in a case that is first shown to be sound.
template <class Case, class Use>
void expect_refusals(const Case& sound, Use use, const std::vector<Mistake<Case>>& mistakes) {
  ASSERT_NO_THROW(use(sound));
  for (const Mistake<Case>& mistake : mistakes) {
    Case wrong = sound;
    mistake.make(wrong);
    EXPECT_THAT([&] { use(wrong); }, refuses(mistake.words));
  }
}

} // namespace fissura
