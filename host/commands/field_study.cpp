#include "host/commands/field_study.hpp"

#include <fmt/core.h>

namespace fieldsweep::commands {

void report_field_study(Session& session, const FieldSummary& summary, std::size_t sources, const std::string& what) {
    const bool by_tree = summary.method == FieldMethod::tree;
    io::Report& report = session.report();
    report.set("device", summary.device);
    report.set("device_reason", summary.device_reason);
    report.set("sources", sources);
    report.set("points", summary.points);
    report.set("method", std::string(by_tree ? "tree" : "direct"));
    if (by_tree) report.set("sampled_error", summary.sampled_error);
    report.set("seconds.evaluate", summary.seconds);
    session.summarize(how_many(sources, "source") + " " + what + (by_tree ? " by the tree" : "") + " on the " +
                      (summary.device.ends_with("cpu") ? "CPU" : "GPU"));
}

io::TableLayout pose_layout(std::string title, const io::PoseSweeps& sweeps) {
    io::TableLayout layout{.title = std::move(title)};
    for (std::size_t i = 0; i < sweeps.size(); ++i) {
        const std::string key = io::pose_keys[i];
        const std::string unit = i < 3 ? "m" : "deg";
        layout.columns.push_back({fmt::format("{}_{}", key, unit), key, unit});
        layout.axes.push_back({layout.columns.back().name, sweeps[i].size()});
    }
    return layout;
}

std::vector<double> pose_cells(const Placement& pose) {
    return {pose.position.x, pose.position.y, pose.position.z, pose.rotation.x, pose.rotation.y, pose.rotation.z};
}

}  // namespace fieldsweep::commands
