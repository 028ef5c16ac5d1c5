#include "fissura/input/settings.hpp"
#include "fissura/report/document.hpp"

namespace fissura {

Presentation with_accounts(Presentation presentation, const ReadingLog& log) {
  for (const std::string& account : log.accounts) {
    presentation.document.add(Paragraph{account + "."});
  }
  if (presentation.json.text().starts_with('{')) {
    presentation.json.add({{"tables", log.accounts}, {"table_warnings", log.warnings}});
  }
  return presentation;
}

} // namespace fissura
