-- Collects the errors of a specification, and leaves out those that may follow from another.
--
-- A declaration that fails makes its name suspect, and so is every name that is declared in terms
-- of a suspect one. An error whose message speaks of a suspect name is not reported. A variant with
-- one bad case is defined without it, so that only the rules that use this case are passed over.

local copy = require "p4spectec.base.copy"
local faults = require "p4spectec.base.faults"
local name_of = require("p4spectec.meta").name_of

---@alias meta.Words table<string, true>

---@class meta.Errors
---@field found p4spectec.Failure[]
---@field first? p4spectec.Failure the one at which the engine would have stopped
---@field failed meta.Words the names whose declarations failed
---@field lost meta.Words[] a definition that has all the words of one of these is passed over
---@field uses table<string, meta.Words> for each name, the words of its declaration
---@field files p4spectec.File[]

local DECLARATIONS = { forward = true, syntax = true, var = true, relation = true, dec = true }
local ATOMS = { atom = true, infix = true, prefix = true, bracket = true }

local function base_of(name)
  return name:match "^[^_']+" or name
end

---The names and atoms in a tree, or those of some kinds of node.
---@return meta.Words
local function words_of(node, kinds, words)
  words = words or {}
  if (node.name or node.text) and (not kinds or kinds[node.kind]) then
    words[node.kind == "variable" and base_of(node.text) or name_of(node)] = true
  end
  for _, part in pairs(node) do
    if type(part) == "table" and part.kind ~= "hint" then words_of(part, kinds, words) end
  end
  return words
end

local function is_suspect(self, name, seen)
  if self.failed[name] then return true end
  if seen[name] then return false end
  seen[name] = true
  for used in pairs(self.uses[name] or {}) do
    if is_suspect(self, used, seen) then return true end
  end
  return false
end

local function includes(words, part)
  for word in pairs(part) do
    if not words[word] then return false end
  end
  return true
end

local function follows(self, definition, message)
  local words, seen = words_of(definition), {}
  for _, lost in ipairs(self.lost) do
    if includes(words, lost) then return true end
  end
  -- A quotation may have backticks of its own, so it ends at one before a space or punctuation.
  for quoted in (message .. " "):gmatch "`(.-)`[ ,:;]" do
    for word in quoted:gmatch "%$?[%a_][%w_']*" do
      local name = (self.uses[word] or self.failed[word]) and word or base_of(word)
      if is_suspect(self, name, seen) then return true end
    end
  end
  return false
end

---The index of the part that holds a fault, or 0 if that lies before all.
local function index_of(parts, fault)
  local index = #parts
  while index > 0 and parts[index].at > (fault.offset or 0) do
    index = index - 1
  end
  return index
end

local function report(self, definition, fault)
  if follows(self, definition, fault.message) then return end
  table.insert(self.found, faults.from_error(self.files, fault))
  return self.found[#self.found]
end

---The engine stops at one rule of a group, so each of the others is tried in a group of its own.
local function report_group(self, group, fault, define)
  local faulty, first = index_of(group.members, fault), nil
  if faulty == 0 then return report(self, group, fault) end
  for index, rule in ipairs(group.members) do
    local alone = copy(group, { members = { rule }, label = ("%d %d"):format(group.file, rule.at) })
    local own = index == faulty and fault or define(alone)
    local reported = own and report(self, rule, own)
    first = index == faulty and reported or first
  end
  return first
end

---The definition without the case that holds the fault; nil if that would not do.
local function without_case(self, definition, fault)
  local cases = definition.kind == "syntax" and definition.body
  if not cases or cases.kind ~= "variant" or #cases < 2 then return nil end
  local index = index_of(cases, fault)
  local atoms = index > 0 and words_of(cases[index], ATOMS) or {}
  if not next(atoms) then return nil end
  table.insert(self.lost, atoms)
  local rest = { kind = "variant", at = cases.at }
  table.remove(table.move(cases, 1, #cases, 1, rest), index)
  return copy(definition, { body = rest })
end

local function add_definition(self, definition, define, is_cut_short)
  local name, fault = name_of(definition), define(definition)
  while fault do
    local tell = definition.kind == "rulegroup" and report_group or report
    local reported = not is_cut_short and tell(self, definition, fault, define)
    self.first = self.first or reported
    local rest = without_case(self, definition, fault)
    if not rest then break end
    definition, fault = rest, define(rest)
  end
  if not DECLARATIONS[definition.kind] then return end
  self.uses[name] = words_of(definition.body or {}, nil, self.uses[name])
  if fault or is_cut_short then self.failed[name] = true end
  -- Of two declarations of a name, the second may be the one that its uses mean.
  if fault and fault.related or is_cut_short then table.insert(self.lost, { [name] = true }) end
end

local errors = {}

---Defines all that can be defined. The result is the first syntax error, or else the first error.
---@param unit meta.Unit
---@param define fun(definition: meta.Definition): table? gives the engine's fault
---@return p4spectec.Failure? failure with all errors as its `diagnostics`
function errors.of(unit, define)
  local self = { files = unit.files, found = {}, failed = {}, lost = {}, uses = {} }
  local first
  for index, definition in ipairs(unit.definitions) do
    if definition.kind == "faulty" then
      table.insert(self.found, faults.from_diagnostic(definition.diagnostic))
      first = first or definition.diagnostic
      for _, name in ipairs(definition.names) do
        self.failed[name] = true
      end
    else
      local next = unit.definitions[index + 1]
      add_definition(
        self,
        definition,
        define,
        next and next.continues and next.file == definition.file
      )
    end
  end
  first = first or self.first
  if not first then return nil end
  -- A copy, so that the failure does not contain itself.
  return faults.from_diagnostic(copy(first, { diagnostics = self.found }))
end

return errors
