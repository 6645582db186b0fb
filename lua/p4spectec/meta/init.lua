-- The frontend of the meta-language: from .watsup files to the tree that tree.lua describes.

local interruption = require "p4spectec.base.interruption"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"

local meta = {}

---All files of a specification, parsed.
---@class meta.Unit
---@field files { name: string, text: string }[]
---@field definitions (meta.Definition|meta.Faulty)[]
---@field variables table<string, true> the declared names, which makes upper-case ones variables

-- Far more than a tree of the greatest depth needs; the engine refuses deeper ones at their place.
local BACKTRACK_ENTRIES = 100000
-- A text with more syntax errors is hardly a specification, and the rest of it is not read.
local MOST_SYNTAX_ERRORS = 100
local TOO_LARGE =
  "this is too large: the limits are 1000 levels of nesting and 30000 items in a row"

---@param goal "definition"|"expression"|"type"
---@return table? result
---@return integer|table after the offset after a definition, or else a diagnostic
---@return integer? at the offset of the diagnostic
local function parse(goal, file, start, variables)
  -- Building the grammar takes time, which a load from the cache need not spend.
  local grammar = require "p4spectec.meta.grammar"
  require("lpeg").setmaxstack(BACKTRACK_ENTRIES)
  local scope = { global = variables, inner = {} }
  local ok, result, after = pcall(grammar.match, grammar, file.text, start, scope, goal)
  if ok then return result, after end
  if type(result) ~= "table" then
    if not interruption.is_overflow(result) then error(result, 0) end
    result = { at = file.text:find("%S", start), message = TOO_LARGE }
  end
  return nil, source.diagnostic(file, result.at, result.message), result.at
end

---@param unit meta.Unit
---@param take fun(definition: meta.Definition)
---@param diagnostics table[] gains the syntax errors
local function add_file(unit, file, take, diagnostics)
  table.insert(unit.files, file)
  -- The rest of a faulty group is only parsed, as its rules would mean something else on their own.
  local offset, in_group = 1, false
  while offset <= #file.text and #diagnostics < MOST_SYNTAX_ERRORS do
    local definitions, after, at = parse("definition", file, offset, unit.variables)
    if not definitions then
      local faulty, next = require("p4spectec.meta.recovery").skip(file.text, offset, at)
      if in_group and file.text:find("^}", at) and at == faulty.at then
        definitions, after, in_group = {}, at + 1, false
      else
        table.insert(diagnostics, after)
        faulty.diagnostic, in_group =
          after, (in_group or faulty.opens_group) and not faulty.closes_group
        definitions, after = { faulty }, next
      end
    end
    for _, definition in ipairs(definitions) do
      definition.file = #unit.files
      in_group = in_group and (definition.kind == "rule" or definition.kind == "faulty")
      if not (in_group and definition.kind == "rule") then take(definition) end
    end
    offset = after
  end
end

---@return string[]? paths
---@return string? message
local function files_of(path)
  if not location.is_folder(path) then return { path } end
  return location.files_under(path, { "watsup", "spectec" })
end

---Reads files, and folders recursively in bytewise order.
---@param paths string[]
---@return p4spectec.File[]? files
---@return table? diagnostic
function meta.files(paths)
  local files = {}
  for _, given in ipairs(paths) do
    local found, reason = files_of(given)
    if not found then return nil, { message = reason } end
    for _, path in ipairs(found) do
      local file, message = source.read(path)
      if not file then return nil, { message = message } end
      table.insert(files, file)
    end
  end
  return files
end

---Parses files as one specification.
---@param files p4spectec.File[]
---@param take? fun(definition: meta.Definition) gets the definitions in place of the unit, one by
---one; reading is twice as fast when their trees need not be kept
---@param variables? table<string, true> those of earlier files; it gains the new ones
---@return meta.Unit? unit
---@return table? diagnostic the first syntax error
---@return meta.Unit? faulty after a syntax error, the unit with a `meta.Faulty` for each
function meta.parse(files, take, variables)
  local unit = { files = {}, definitions = {}, variables = variables or {} }
  take = take or function(definition)
    table.insert(unit.definitions, definition)
  end
  local diagnostics = {}
  for _, file in ipairs(files) do
    add_file(unit, file, take, diagnostics)
  end
  if diagnostics[1] then return nil, diagnostics[1], unit end
  return unit
end

---Parses one expression as if it stood at the end of the unit.
---@param unit meta.Unit
---@param text string
---@param name string what diagnostics call the text
---@return meta.Node? expression
---@return table? diagnostic
function meta.parse_expression(unit, text, name)
  return parse("expression", { name = name, text = text }, 1, unit.variables)
end

---Parses one type as if it stood at the end of the unit.
---@param unit meta.Unit
---@param text string
---@param name string what diagnostics call the text
---@return meta.Node? type
---@return table? diagnostic
function meta.parse_type(unit, text, name)
  -- Most types are a lower-case name or a list of one, and not worth building the grammar for.
  local word, star = text:match "^(%l%w*)(%*?)$"
  if word then
    local named = { kind = "type", at = 1, text = word }
    return star == "" and named or { named, kind = "iteration", at = 1, text = star }
  end
  return parse("type", { name = name, text = text }, 1, unit.variables)
end

local OF_FUNCTION = { dec = true, def = true, table = true, call = true, ["function"] = true }

---The name that a definition or a node has, with the `$` of a function.
---@param node meta.Definition|meta.Node
---@return string
function meta.name_of(node)
  return (OF_FUNCTION[node.kind] and "$" or "") .. (node.name or node.text or "")
end

---@param owner meta.Definition|meta.Node a field or a case has its hints among its parts
---@param name string
---@return meta.Node?
function meta.hint_of(owner, name)
  for _, hint in ipairs(owner.hints or owner) do
    if hint.kind == "hint" and hint.text == name then return hint end
  end
end

return meta
