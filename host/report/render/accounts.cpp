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

Document with_warnings(Document document, const std::vector<std::string>& warnings) {
  std::vector<Block> paragraphs;
  paragraphs.reserve(warnings.size());
  for (const std::string& warning : warnings) {
    paragraphs.emplace_back(Paragraph{"Warning: " + warning + "."});
  }
  document.blocks.insert(document.blocks.begin(), paragraphs.begin(), paragraphs.end());
  return document;
}

} // namespace fissura
