-- Loads a file of entries into a switch, whole or not at all. docs/entries.md has the formats.

local failure = require "p4spectec.base.failure"
local source = require "p4spectec.base.source"

local entries = {}

---Takes a warning; of those with one message the first is kept. A format raises its failure.
---@alias p4spectec.Warn fun(code: string, diagnostic: p4spectec.Diagnostic)

---Looks past comments, so that JSON which has one is refused as JSON.
local function is_json(file)
  for line in source.lines(file) do
    local first = line:match "^%s*([^%s#/])"
    if first then return first == "{" or first == "[" end
  end
end

---@param switch p4spectec.Switch
---@param path string
---@return true?, p4spectec.SwitchFailure?
function entries.load(switch, path)
  local file, unreadable = source.read(path)
  if not file then return nil, failure.new("error", unreadable) end
  local format = is_json(file) and require "p4spectec.arch.entries.runtime"
    or require "p4spectec.arch.entries.commands"
  local before, warnings, said = switch:snapshot(), {}, {}
  local loaded, problem = pcall(format.load, switch, file, function(code, diagnostic)
    if said[diagnostic.message] then return end
    diagnostic.severity, diagnostic.code = "warning", code
    warnings[#warnings + 1], said[diagnostic.message] = diagnostic, true
  end)
  if loaded then
    table.move(warnings, 1, #warnings, #switch.warnings + 1, switch.warnings)
    return true
  end
  switch:restore(before)
  if not failure.is(problem) then error(problem, 0) end
  return nil, problem
end

return entries
