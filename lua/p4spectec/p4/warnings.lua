-- The warnings of a program: which are shown, in what order, and which count as errors.

local copy = require "p4spectec.base.copy"
local extent = require "p4spectec.language.extent"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"

---What the rules have to say about a phrase of a well-typed program.
---@class p4spectec.Finding
---@field code string
---@field message string
---@field phrase? p4spectec.Value as it was parsed
---@field position integer

---What becomes of each warning, by its code; `all` stands for those that are not named.
---@alias p4spectec.WarningLevels table<string, "disable"|"warn"|"error">

local LEVELS = { disable = true, warn = true, error = true }

-- The names of p4c's warnings, errors and infos, with those of its back end for Tofino.
local P4C_NAMES = [[
  branch deprecated duplicate duplicate-priorities entries-out-of-priority-order expected expr
  failed ignore ignore-prop inferred insufficient invalid invalid-header keys legacy mismatch
  missing multi-header-extract not-found ordering overflow overlimit parser-transition
  phv-allocation pragma-use progress removed reserved shadow substitution table-placement
  target-error type-error type-inference unexpected uninitialized uninitialized-out-param
  uninitialized-overlay uninitialized-use unknown unreachable unsupported unused
]]

local warnings = {}

---Reads the option `warnings` of `check`. As in `define`, "NAME=LEVEL" may stand for a member.
---@param option any
---@return p4spectec.WarningLevels
function warnings.levels(option)
  local levels = {}
  for code, level in pairs(option == true and {} or misuse.expect(option, "table", "`warnings`")) do
    if type(code) ~= "string" then
      code, level = tostring(level):match "^(.*)=(.*)$"
    end
    if not LEVELS[level] then
      misuse.raise "`warnings` must map the names of warnings to disable, warn or error"
    end
    levels[code] = level
  end
  return levels
end

---Whether the levels let any warning through.
---@param levels p4spectec.WarningLevels
---@return boolean
local function are_wanted(levels)
  for _, level in pairs(levels) do
    if level ~= "disable" then return true end
  end
  return not levels.all
end

local function in_order(a, b)
  if a.position ~= b.position then return a.position < b.position end
  return a.message < b.message
end

---The findings in the order of the program. The rules may find one thing on many paths,
---so each place is named once for a code.
---@param findings p4spectec.Finding[]
---@param program p4spectec.Program
---@param tidy fun(text: string): string
---@return p4spectec.Diagnostic[]
local function placed(findings, program, tidy)
  table.sort(findings, in_order)
  local diagnostics, seen = {}, {}
  for _, finding in ipairs(findings) do
    local key = finding.code .. finding.position
    local place = not seen[key] and program:place(finding.position)
    seen[key] = true
    if place then
      place.severity, place.code, place.message = "warning", finding.code, tidy(finding.message)
      extent.mark(place, program, finding.phrase)
      diagnostics[#diagnostics + 1] = place
    end
  end
  return diagnostics
end

---The warnings of the rules. Rules that break down change no verdict either.
---@param program p4spectec.Program
---@param declarations any the program as the rules take it
---@param tidy fun(text: string): string
local function of_rules(program, declarations, tidy)
  local find = program._binding.warnings
  if not find then return {} end
  local parsed = program._parsed
  local findings, problem = find(program.spec, declarations, program.ir, program._choice, parsed)
  if findings then return placed(findings, program, tidy) end
  -- They fail on a form that was added to the language, and not to them.
  if problem.kind == "failure" then return {} end
  local message = "the rules for warnings gave up: " .. problem.message
  return { { file = program.path, severity = "warning", code = "failed", message = message } }
end

---The names of the warnings that can be given. A user's rules may add some.
local function own_names(spec)
  local names = { "failed", "preprocessor", "unknown" }
  for _, file in ipairs(spec._unit.files) do
    for name in file.text:gmatch '%$warning_name%b()%s*=%s*"(.-)"' do
      names[#names + 1] = name
    end
  end
  return names
end

---A warning for each name in the levels that no warning has. It never rejects, as p4c takes any.
---@return p4spectec.Diagnostic[]
local function of_unknown_names(spec, levels)
  local found, named = {}, copy(levels)
  named.all = nil
  if not next(named) or levels.unknown == "disable" then return found end
  local own = own_names(spec)
  local known = require "p4spectec.base.set_of"(P4C_NAMES .. table.concat(own, " "))
  for _, name in ipairs(require("p4spectec.base.json").sorted_keys(named)) do
    if not known[name] then
      local meant = require("p4spectec.base.spelling").nearest(name, own)
      local message = ("there is no warning named `%s`"):format(name)
        .. (meant and ("; did you mean `%s`?"):format(meant) or "")
      found[#found + 1] = { severity = "warning", code = "unknown", message = message }
    end
  end
  return found
end

---Leaves out the disabled warnings. Raises a failure (see `failure.catch`) if any is an error.
---@param diagnostics p4spectec.Diagnostic[]
---@param levels p4spectec.WarningLevels
---@param kept p4spectec.Diagnostic[] gains the others
---@return p4spectec.Diagnostic[] kept
local function judge(diagnostics, levels, kept)
  local rejection
  for _, diagnostic in ipairs(diagnostics) do
    local level = levels[diagnostic.code] or levels.all or "warn"
    if level == "error" then
      diagnostic.severity = nil
      rejection = rejection or failure.new("failure", diagnostic.message, diagnostic)
      rejection.code, rejection.diagnostics = rejection.code or diagnostic.code, kept
    end
    if level ~= "disable" then kept[#kept + 1] = diagnostic end
  end
  if rejection then error(rejection) end
  return kept
end

---Adds the warnings of the rules to those of a well-typed program, and applies the levels to all.
---@param program p4spectec.Program
---@param declarations any
---@param levels p4spectec.WarningLevels
---@param tidy fun(text: string): string rewrites the values that a message shows
function warnings.add(program, declarations, levels, tidy)
  local all = table.move(program.warnings, 1, #program.warnings, 1, {})
  local found = are_wanted(levels) and of_rules(program, declarations, tidy) or {}
  table.move(found, 1, #found, #all + 1, all)
  program.warnings = judge(all, levels, of_unknown_names(program.spec, levels))
end

return warnings
