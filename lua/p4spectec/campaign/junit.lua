-- A report as JUnit XML: a suite for each group. Known failures count as skipped.

local markup = require("p4spectec.campaign.text").markup
local summary = require "p4spectec.campaign.summary"

local junit = {}

local ELEMENTS =
  { fail = "failure", fixed = "failure", error = "error", known = "skipped", skip = "skipped" }

local function seconds(results)
  local milliseconds = 0
  for _, result in ipairs(results) do
    milliseconds = milliseconds + result.milliseconds
  end
  return ("%d.%03d"):format(milliseconds // 1000, milliseconds % 1000)
end

local function attributes(group)
  return markup(
    'name="%s" tests="%s" failures="%s" errors="%s" skipped="%s" time="%s"',
    group.name,
    #group.results,
    group.fail + group.fixed,
    group.error,
    group.known + group.skip,
    seconds(group.results)
  )
end

local function case(result)
  local opening = '    <testcase classname="%s" name="%s" time="%s"'
  opening = markup(opening, result.group, result.name, seconds { result })
  local element = ELEMENTS[result.outcome]
  if not element then return opening .. "/>" end
  local body = '>\n      <%s message="%s">%s</%s>\n    </testcase>'
  return opening
    .. markup(body, element, summary.headline(result), summary.details(result), element)
end

---A report that is incomplete gets one more case, an error, so that CI does not show it as green.
local function with_shortfall(report)
  if not report.stopped then return report.results end
  local results = table.move(report.results, 1, #report.results, 1, {})
  local diagnostics = { { message = summary.extent(report) } }
  results[#results + 1] =
    { name = "incomplete", group = "other", outcome = "error", diagnostics = diagnostics }
  results[#results].milliseconds = 0
  return results
end

---@param report p4spectec.Report
---@return string
function junit.write(report)
  local groups, total = summary.groups(with_shortfall(report))
  total.name = "p4spectec"
  local lines =
    { '<?xml version="1.0" encoding="UTF-8"?>', "<testsuites " .. attributes(total) .. ">" }
  for _, group in ipairs(groups) do
    lines[#lines + 1] = "  <testsuite " .. attributes(group) .. ">"
    for _, result in ipairs(group.results) do
      lines[#lines + 1] = case(result)
    end
    lines[#lines + 1] = "  </testsuite>"
  end
  return table.concat(lines, "\n") .. "\n</testsuites>\n"
end

return junit
