-- What the names in rules stand for: definitions, references and the outline.

local index_of = require "p4spectec.lsp.index"
local positions = require "p4spectec.lsp.positions"
local source = require "p4spectec.base.source"

local symbols = {}

---@class lsp.Occurrence
---@field file p4spectec.File
---@field from integer
---@field after integer
---@field owner? lsp.Definition
---@field declares boolean

---@class lsp.Name
---@field name string
---@field from integer
---@field after integer
---@field owner? lsp.Definition
---@field rule? lsp.Definition the rule or group, if its label is meant

local DECLARING = { syntax = true, var = true, relation = true, dec = true }

local function declared_in(files)
  local declared = {}
  for _, file in ipairs(files) do
    for _, definition in ipairs(index_of(file).definitions) do
      if DECLARING[definition.kind] then declared[definition.name] = true end
    end
  end
  return declared
end

---A variable stands for its base, and both spellings of a silent atom for the same.
---@return string symbol
---@return boolean? is_atom
local function symbol_of(name, declared)
  if declared[name] or name:find "^%$" then return name end
  local base = name:match "^[^_']*"
  if declared[base] then return base end
  return name:gsub("^_(%u)", "`%1"), name:find "^[`_]?%u" ~= nil
end

---The name at an offset or just before it, or the label of the rule there.
---@param file p4spectec.File
---@param offset integer
---@return lsp.Name?
function symbols.name_at(file, offset)
  local index = index_of(file)
  local number = source.last_at_most(index.offsets, offset)
  local name, from, owner = index.names[number], index.offsets[number], index.owners[number]
  if not name then return nil end
  local at = { name = name, from = from, after = from + #name, owner = owner }
  if offset > at.after and owner and owner.name_at == from then
    at.after, at.rule = from + #owner.title, owner
  end
  return offset <= at.after and at or nil
end

---Of the other names that nothing declares, each is local to its definition.
---@param at lsp.Name which nothing declares
local function is_builtin(at)
  local text = at.owner and at.owner.file.text:sub(at.owner.name_at, at.owner.after - 1) or ""
  return at.name:find "^%$" and not text:find("def%s+%" .. at.name .. "%f[^%w_']")
end

---Where the symbol of a name occurs. An atom is declared by each type and relation that has it.
---@param files p4spectec.File[]
---@param at lsp.Name
---@return lsp.Occurrence[]
function symbols.occurrences(files, at)
  local declared, found = declared_in(files), {}
  local symbol, is_atom = symbol_of(at.name, declared)
  local is_local, matches = not (declared[symbol] or is_atom or is_builtin(at)), {}
  for _, file in ipairs(files) do
    local index = index_of(file)
    for number, name in ipairs(index.names) do
      if matches[name] == nil then matches[name] = symbol_of(name, declared) == symbol end
      local from, owner = index.offsets[number], index.owners[number]
      if matches[name] and not (is_local and owner ~= at.owner) then
        local declares = owner and DECLARING[owner.kind] and (is_atom or owner.name_at == from)
        found[#found + 1] =
          { file = file, from = from, after = from + #name, owner = owner, declares = declares }
      end
    end
  end
  return found
end

-- The protocol's numbers for a struct, variable, interface, namespace, method and function.
local KINDS = { syntax = 23, var = 13, relation = 11, rulegroup = 3, rule = 6, dec = 12, def = 12 }

---Clauses are one entry with the declaration or the clause before them.
---@param file p4spectec.File
---@return table[] the protocol's `DocumentSymbol`s
function symbols.outline(file)
  local outline = {}
  for _, definition in ipairs(index_of(file).definitions) do
    local last, at = outline[#outline], definition.name_at
    local range = positions.range(file, definition.from, definition.after)
    if definition.kind == "def" and last and last.name == definition.title then
      last.range["end"] = range["end"]
    elseif KINDS[definition.kind] then
      table.insert(definition.group and last.children or outline, {
        name = definition.title,
        kind = KINDS[definition.kind],
        range = range,
        selectionRange = positions.range(file, at, at + #definition.title),
        children = definition.kind == "rulegroup" and {} or nil,
      })
    end
  end
  return outline
end

return symbols
