-- The frontend of the meta-language: from .watsup files to the tree that tree.lua describes.

local interruption = require "p4spectec.base.interruption"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"

local meta = {}

---All files of a specification, parsed.
---@class meta.Unit
---@field files { name: string, text: string }[]
---@field definitions meta.Definition[]
---@field variables table<string, true> the declared names, which makes upper-case ones variables

-- Far more than a tree of the greatest depth needs; the engine refuses deeper ones at their place.
local BACKTRACK_ENTRIES = 100000
local TOO_LARGE =
  "this is too large: the limits are 1000 levels of nesting and 30000 items in a row"

---@param goal "definition"|"expression"|"type"
---@return table? result
---@return integer|table after the offset after a definition, or else a diagnostic
local function parse(goal, file, start, variables)
  -- Building the grammar takes time, which a load from the cache need not spend.
  local grammar = require "p4spectec.meta.grammar"
  require("lpeg").setmaxstack(BACKTRACK_ENTRIES)
  local scope = { global = variables, inner = {} }
  local ok, result, after = pcall(grammar.match, grammar, file.text, start, scope, goal)
  if ok then return result, after end
  if type(result) == "table" then return nil, source.diagnostic(file, result.at, result.message) end
  if not interruption.is_overflow(result) then error(result, 0) end
  return nil, source.diagnostic(file, file.text:find("%S", start), TOO_LARGE)
end

---@param unit meta.Unit
---@param take fun(definition: meta.Definition)
---@return table? diagnostic
local function add_file(unit, file, take)
  table.insert(unit.files, file)
  local offset = 1
  while offset <= #file.text do
    local definitions, after = parse("definition", file, offset, unit.variables)
    if not definitions then return after end
    for _, definition in ipairs(definitions) do
      definition.file = #unit.files
      take(definition)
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
---@return table? diagnostic
function meta.parse(files, take, variables)
  local unit = { files = {}, definitions = {}, variables = variables or {} }
  take = take or function(definition)
    table.insert(unit.definitions, definition)
  end
  for _, file in ipairs(files) do
    local diagnostic = add_file(unit, file, take)
    if diagnostic then return nil, diagnostic end
  end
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
  -- Most types are one lower-case name, which is not worth building the grammar for.
  if text:find "^%l%w*$" then return { kind = "type", at = 1, text = text } end
  return parse("type", { name = name, text = text }, 1, unit.variables)
end

return meta
