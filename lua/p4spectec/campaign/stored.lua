-- A report as JSON. Users keep these files: every later release must read each version whole.

local cjson = require "cjson.safe"
local failure = require "p4spectec.base.failure"
local json = require "p4spectec.base.json"
local source = require "p4spectec.base.source"

local stored = {}

local FORMAT, VERSION = "p4spectec-report", 1

-- A shape is "string", "integer", a `one_of`, a `list_of`, or a record: the list of its members,
-- each a name and a shape. A name that ends in "?" is optional. Members are written in this order.

local function one_of(...)
  local choices = {}
  for _, choice in ipairs { ... } do
    choices[choice] = true
  end
  return { choices = choices }
end

local function list_of(shape, separator)
  return { item = shape, separator = separator or "" }
end

local DIAGNOSTIC = {
  { "file?", "string" },
  { "line?", "integer" },
  { "column?", "integer" },
  { "message", "string" },
  { "rule?", "string" },
  { "severity?", "string" },
  { "text?", "string" },
}

local VERDICT = one_of("pass", "fail", "error")

local DISAGREEMENT = {
  { "difference", one_of("verdicts", "outputs") },
  { "spec", list_of "string" },
  { "verdict", VERDICT },
  { "diagnostics", list_of(DIAGNOSTIC) },
  { "command", "string" },
}

local RESULT = {
  { "name", "string" },
  { "outcome", one_of("pass", "fail", "error", "known", "fixed", "skip") },
  { "group", "string" },
  { "program?", "string" },
  { "stf?", "string" },
  { "output?", "string" },
  { "expect", one_of("pass", "fail") },
  { "verdict?", VERDICT },
  { "reason?", "string" },
  { "diagnostics", list_of(DIAGNOSTIC) },
  { "command?", "string" },
  { "against?", DISAGREEMENT },
  { "milliseconds", "integer" },
  { "campaign", "string" },
  { "index", "integer" },
}

local PART = {
  { "campaign", "string" },
  { "shard", "integer" },
  { "shards", "integer" },
  { "tests", "integer" },
  { "stopped?", "string" },
}

local WITNESS = { { "name", "string" }, { "bytes", "integer" } }

local PREMISE = {
  { "line", "integer" },
  { "held", "integer" },
  { "failed", "integer" },
  { "can_fail?", "boolean" },
  { "smallest?", WITNESS },
}

local RULE = {
  { "name", "string" },
  { "file", "string" },
  { "line", "integer" },
  { "fired", "integer" },
  { "optional?", "boolean" },
  { "smallest?", WITNESS },
  { "premises", list_of(PREMISE) },
}

local COVERAGE = {
  { "files", list_of({ { "name", "string" }, { "text", "string" } }, "\n") },
  { "rules", list_of(RULE, "\n") },
}

local REPORT = {
  { "format", "string" },
  { "version", "integer" },
  { "stopped?", "string" },
  { "parts", list_of(PART, "\n") },
  { "warnings", list_of(DIAGNOSTIC, "\n") },
  { "results", list_of(RESULT, "\n") },
  { "coverage?", COVERAGE },
}

local function encode(value, shape)
  if shape == "integer" then return ("%d"):format(value) end
  if shape == "boolean" then return tostring(value) end
  if shape == "string" or shape.choices then return json.quote(value) end
  local members = {}
  if shape.item then
    for index, item in ipairs(value) do
      members[index] = shape.separator .. encode(item, shape.item)
    end
    return "[" .. table.concat(members, ",") .. "]"
  end
  for _, member in ipairs(shape) do
    local name = member[1]:match "[%w_]+"
    if value[name] or value[name] == false and member[2] == "boolean" then
      members[#members + 1] = ('"%s":%s'):format(name, encode(value[name], member[2]))
    end
  end
  return "{" .. table.concat(members, ",") .. "}"
end

---@param report p4spectec.Report
---@return string
function stored.write(report)
  local whole = setmetatable({ format = FORMAT, version = VERSION }, { __index = report })
  return encode(whole, REPORT) .. "\n"
end

---One result on one line. It has `file` too, as the lines of `check --json` do.
---@param result p4spectec.Result
---@return string
function stored.line(result)
  return ('{"file":%s,%s\n'):format(encode(result.name, "string"), encode(result, RESULT):sub(2))
end

local function demand(holds, where, path)
  if holds then return holds end
  failure.give_up(("this report is damaged, at `%s`"):format(where:sub(2)), { file = path })
end

local function decode(value, shape, where, path)
  if shape == "integer" then
    return demand(type(value) == "number" and value >= 0 and math.tointeger(value), where, path)
  elseif shape == "boolean" then
    return demand(type(value) == "boolean", where, path) and value
  elseif shape == "string" or shape.choices then
    local fits = type(value) == "string" and (shape == "string" or shape.choices[value])
    return demand(fits and value, where, path)
  end
  demand(type(value) == "table" and (not shape.item or value[1] or not next(value)), where, path)
  local decoded = {}
  for index, item in ipairs(shape.item and value or {}) do
    decoded[index] = decode(item, shape.item, ("%s[%d]"):format(where, index - 1), path)
  end
  for _, member in ipairs(shape) do
    local name, optional = member[1]:match "([%w_]+)(%??)"
    if optional == "" or value[name] ~= nil and value[name] ~= cjson.null then
      decoded[name] = decode(value[name], member[2], where .. "." .. name, path)
    end
  end
  return decoded
end

local function check_references(report, path)
  local campaigns, texts = {}, {}
  demand(report.parts[1], ".parts", path)
  for _, part in ipairs(report.parts) do
    campaigns[part.campaign] = demand(part.shard >= 1 and part.shard <= part.shards, ".parts", path)
  end
  for index, result in ipairs(report.results) do
    local is_explained = result.reason or result.outcome == "pass" or result.command
    demand(campaigns[result.campaign] and is_explained, (".results[%d]"):format(index - 1), path)
  end
  for _, file in ipairs(report.coverage and report.coverage.files or {}) do
    texts[file.name] = file.text
  end
  for index, rule in ipairs(report.coverage and report.coverage.rules or {}) do
    demand(texts[rule.file], (".coverage.rules[%d].file"):format(index - 1), path)
  end
end

---Raises a failure if the file is no report.
---@param path string
---@return table fields of a report
function stored.read(path)
  local file, unreadable = source.read(path)
  if not file then failure.give_up(unreadable) end
  local data, problem = cjson.decode(file.text)
  if problem then failure.give_up("this is not JSON: " .. problem, { file = file.name }) end
  if type(data) ~= "table" or data.format ~= FORMAT then
    failure.give_up("this is not the report of a campaign", { file = file.name })
  end
  local version = decode(data.version, "integer", ".version", file.name)
  if version > VERSION then
    local message = "this report has version %d, and this release reads them up to version %d"
    failure.give_up(message:format(version, VERSION), { file = file.name })
  end
  local report = decode(data, REPORT, "", file.name)
  check_references(report, file.name)
  report.format, report.version = nil, nil
  return report
end

return stored
