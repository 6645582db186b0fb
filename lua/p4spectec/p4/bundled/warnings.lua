-- Runs the rules that warn of a well-typed program, and leaves out what they find in included
-- files or under `@noWarn`.

local departures = require "p4spectec.p4.bundled.departures"
local is_handle = require("p4spectec.core").is_handle
local wording = require "p4spectec.base.wording"

---Adds to `spans` the positions of each phrase in `value` that has a `@noWarn`, with its code.
---@return number first, number last the positions in `value`
---@return string[] codes of the annotations that are `value`, or its elements
local function survey(value, spans)
  local has_parts = is_handle(value) and value:kind() ~= "number"
  if not has_parts then return math.huge, 0, {} end
  local first, last, codes = value:position() or math.huge, value:position() or 0, {}
  if value:shape() == "@ _ ( _ )" then
    return first, last, { value:print():match '^@noWarn%("(.*)"%)$' }
  end
  for index = 1, #value do
    local from, to, inner = survey(value[index], spans)
    first, last = math.min(first, from), math.max(last, to)
    table.move(inner, 1, #inner, #codes + 1, codes)
  end
  if not value:shape() then return first, last, codes end
  for _, code in ipairs(codes) do
    spans[#spans + 1] = { code = code, first = first, last = last }
  end
  return first, last, {}
end

local function is_silenced(warning, spans)
  for _, span in ipairs(spans) do
    local is_inside = span.first <= warning.position and warning.position <= span.last
    if is_inside and span.code == warning.code then return true end
  end
  return false
end

local function is_included(parsed, position)
  local chunk = parsed:chunk_at(position)
  return chunk and chunk.included
end

-- A survey visits every phrase, and few programs need one.
local function may_silence(parsed)
  for _, chunk in ipairs(parsed.chunks) do
    if not chunk.included and chunk:text():find("noWarn", 1, true) then return true end
  end
  return false
end

---The declarations of the headers that a program begins with, and the others.
local function split(declarations, parsed)
  local count = 0
  for _, unit in ipairs(parsed.units) do
    local following = declarations[count + 1]
    if not (following and is_included(parsed, following:position())) then break end
    if unit.shared then count = count + #unit.declarations end
  end
  return table.move(declarations, 1, count, 1, {}),
    table.move(declarations, count + 1, #declarations, 1, {})
end

---@param spec p4spectec.Spec
---@param declarations p4spectec.Value[]
---@param ir p4spectec.Value
---@param choice? p4spectec.Choice
---@param parsed p4spectec.Parsed
---@return p4spectec.Finding[]? findings none if the spec lacks these rules
---@return p4spectec.Failure? failure the engine's
return function(spec, declarations, ir, choice, parsed)
  if not spec:_signature "Program_warnings" then return {} end
  local chosen = choice and departures.value(choice) or spec:call "usual_departures"
  local headers, own = split(declarations, parsed)
  local warnings, problem = spec:run("Program_warnings", chosen, headers, own, ir)
  if not warnings then return nil, problem end
  local findings, spans = {}, {}
  for _, declaration in ipairs(#warnings > 0 and may_silence(parsed) and own or {}) do
    survey(declaration, spans)
  end
  for index = 1, #warnings do
    local warning = warnings[index]
    local subject = warning[1]
    local finding = { position = subject:position() or 0 }
    finding.phrase = not subject:type():find "IR$" and subject or nil
    finding.code, finding.message = spec:call("warning_name", warning), wording.source(warning)
    if not (is_included(parsed, finding.position) or is_silenced(finding, spans)) then
      findings[#findings + 1] = finding
    end
  end
  return findings
end
