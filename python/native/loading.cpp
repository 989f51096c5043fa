// A store and its journal, column by column.
#include <algorithm>
#include <iterator>
#include <variant>

#include "analysis/data/edit_caveats.hpp"
#include "python/native/bridge.hpp"
#include "store/named_columns.hpp"
#include "store/store.hpp"

namespace dcsweep::python {
namespace {

using Texts = std::vector<std::string>;

struct StoreColumn {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::int64_t>, std::vector<std::uint64_t>, Texts>
      cells;
};

/// The lists of all rows, end to end.
template <class T>
struct Ragged {
  void push(const std::vector<T>& list) {
    entries.insert(entries.end(), list.begin(), list.end());
    offsets.push_back(std::ssize(entries));
  }
  py::tuple arrays() const { return py::make_tuple(to_array(entries), to_array(offsets)); }

  std::vector<T> entries;
  std::vector<std::int64_t> offsets = {0};
};

template <class Field>
auto cell_of(const Field& field) {
  if constexpr (std::is_arithmetic_v<Field> || std::is_same_v<Field, std::string>) {
    return field;
  } else {
    return std::string(to_string(field));
  }
}

/// Returns the first column that the row has no field for.
auto push_fields(const auto& row, std::vector<StoreColumn>::iterator column) {
  for_each_column(row, [&](std::string_view, const auto& field) {
    std::get<std::vector<decltype(cell_of(field))>>(column++->cells).push_back(cell_of(field));
  });
  return column;
}

py::dict to_table(const std::vector<StoreColumn>& columns) {
  py::dict table;
  for (const auto& [name, cells] : columns) {
    table[to_text(name)] = std::visit(
        []<class Cells>(const Cells& all) -> py::object {
          if constexpr (std::is_same_v<Cells, Texts>) {
            return to_texts(all);
          } else {
            return to_array(all);
          }
        },
        cells);
  }
  return table;
}

class LoadedStore {
 public:
  LoadedStore() {
    const Run blank;
    const auto add_to = [](std::vector<StoreColumn>& columns) {
      return [&](std::string_view name, const auto& field) {
        columns.push_back({std::string(name), std::vector<decltype(cell_of(field))>()});
      };
    };
    for_each_column(blank, add_to(columns_));
    for_each_column(blank.details, add_to(details_));
    fixed_ = columns_.size();
  }

  void load(const std::string& path, bool traces, bool points, bool last_job,
            const std::function<bool()>& stop) {
    const analysis::Dataset data = analysis::load_stores({path}, last_job);
    const Store& store = data.stores.front();
    std::vector<const analysis::Record*> records(store.size());
    for (const analysis::Record& record : data.records) records[record.row] = &record;
    store.for_each_run([&](std::size_t row, const Run& run) {
      if (stop()) throw std::runtime_error("interrupted");
      if (records[row] == nullptr) return;
      superseded_.push_back(records[row]->superseded ? 1 : 0);
      planned_.push_back(records[row]->planned ? 1 : 0);
      add_fields(run);
      for (const NamedValue& value : run.named) add_named(value);
      if (traces) traces_.push(store.trace(row));
      if (!points) return;
      const Answer answer = store.answer(row);
      points_.push(answer.polished_point.empty() ? answer.point : answer.polished_point);
      solutions_.push(answer.polished());
    });
    warnings_ = store.warnings();
    std::ranges::move(analysis::definition_caveats(data), std::back_inserter(warnings_));
    std::string unfinished = analysis::unfinished_note(store, path);
    if (!unfinished.empty()) warnings_.push_back(std::move(unfinished));
  }

  /// The columns of /runs, and then ours that must give way to a user's names.
  py::tuple to_python() const {
    py::dict details = to_table(details_);
    details["superseded"] = to_array(superseded_).attr("astype")("bool");
    details["last_job"] = to_array(planned_).attr("astype")("bool");
    return py::make_tuple(to_table(columns_), details, traces_.arrays(), points_.arrays(),
                          solutions_.arrays(), to_texts(warnings_));
  }

 private:
  void add_fields(const Run& run) {
    push_fields(run.details, details_.begin());
    auto column = push_fields(run, columns_.begin());
    for (; column != columns_.end(); ++column) {
      if (auto* texts = std::get_if<Texts>(&column->cells)) {
        texts->emplace_back();
      } else {
        std::get<std::vector<double>>(column->cells).push_back(Run::kNone);
      }
    }
    ++rows_;
  }

  void add_named(const NamedValue& value) {
    const std::size_t index = fixed_ + named_.column_of(value);
    if (index == columns_.size()) {
      const NamedColumn& added = named_.all().back();
      columns_.push_back({added.heading, std::vector<double>(rows_, Run::kNone)});
      if (added.is_text) columns_.back().cells = Texts(rows_);
    }
    if (auto* texts = std::get_if<Texts>(&columns_[index].cells)) {
      texts->back() = value.text;
    } else {
      std::get<std::vector<double>>(columns_[index].cells).back() = value.number;
    }
  }

  std::size_t rows_ = 0;
  std::vector<StoreColumn> columns_, details_;
  std::vector<std::int64_t> superseded_, planned_;
  std::size_t fixed_ = 0;
  NamedColumns named_;
  Ragged<Iteration> traces_;
  Ragged<double> points_;
  Ragged<int> solutions_;
  Texts warnings_;
};

py::tuple load_store(const std::string& path, bool traces, bool points, bool last_job) {
  const auto loaded = std::make_shared<LoadedStore>();
  run_aside([=](const std::function<bool()>& stop) {
    loaded->load(path, traces, points, last_job, stop);
  });
  return loaded->to_python();
}

}  // namespace

void bind_loading(py::module_& module) { module.def("load", load_store); }

}  // namespace dcsweep::python
