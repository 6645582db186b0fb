-- Finds the other errors of a rejected program, in any language. The rules stop at the first. So
-- the faulty phrase is mended or cut out of the parsed program, and they judge what is left. An
-- error that a cut may have caused is not reported, and its phrase is cut out in turn.
--
-- A *step* is a phrase that a relation judges by itself and hands on a context, as for statements
-- and declarations. What follows a step depends on it only through the names that it declares.

local Phrases = require "p4spectec.language.phrases"
local extent = require "p4spectec.language.extent"
local failure = require "p4spectec.base.failure"
local names = require "p4spectec.language.names"
local none = require("p4spectec.core").none

local MOST_ERRORS, MOST_SECONDS, MOST_STAND_INS = 100, 10, 4

---@class p4spectec.Suspect
---@field program p4spectec.Program|p4spectec.DefinedProgram
---@field start string the type of a program
---@field value any the program as it was parsed
---@field judge fun(value: p4spectec.Value): p4spectec.ProgramFailure? nil if it is accepted
---What to do about an unknown name, and whether that has been said already.
---@field advise? fun(name: string): string?, boolean?
---@field called? fun(value: p4spectec.Value): table data for a call of it without arguments

---@class p4spectec.Recovery: p4spectec.Suspect
---@field phrases p4spectec.Phrases
local Recovery = {}
Recovery.__index = Recovery

-- Reading a derivation

---The type of an input before the phrase that a relation also gives back.
local function handed_on(signature, index)
  for _, output in ipairs(signature.outputs) do
    for before = 1, index - 1 do
      if signature.inputs[before] == output then return output end
    end
  end
end

---The context is what is handed on at the top level. An *item* is judged by itself as a step is,
---but may add to something else, as a property does to its table.
function Recovery:classify(phrase, signature, index)
  local state = handed_on(signature, index)
  local is_alone = not signature.outputs[1] and phrase.parent and phrase.parent.kind == "list"
  self.context = self.context or state
  if state or is_alone and not phrase.word then
    phrase.is_item = true
    phrase.is_step = phrase.is_step or state == self.context
  end
end

---The phrase that an error is about. It also learns which of those around it are steps.
function Recovery:subject_of(problem)
  local subject
  for _, frame in ipairs(problem.derivation or {}) do
    for index, input in ipairs(frame.position and frame.inputs or {}) do
      local phrase = self.phrases:find(input)
      if phrase then
        local signature = not frame.name:find "^%$" and self.program.spec:_signature(frame.name)
        if signature then self:classify(phrase, signature, index) end
        subject = phrase
        break
      end
    end
  end
  return subject
end

---Judges the program as it now is.
---@return p4spectec.ProgramFailure? problem
---@return p4spectec.Part? subject
function Recovery:retry()
  local problem = self.judge(self.phrases.root.value)
  return problem, problem and self:subject_of(problem)
end

---The innermost step that is or holds a phrase, or else the program.
function Recovery.step_of(phrase)
  while phrase.parent and not phrase.is_step do
    phrase = phrase.parent
  end
  return phrase
end

-- What depends on a cut

---The step around the list that a phrase is in, which the syntax may write as a recursive case.
function Recovery.scope_of(phrase)
  local list = phrase.parent
  while list.parent and list.kind == "case" and list[1] and Phrases.fits(list[1].value, list) do
    list = list.parent
  end
  return Recovery.step_of(list)
end

function Recovery:has_one_form(phrase)
  return phrase.kind == "case" and #self.phrases:cases_at(phrase) == 1
end

---The names that a phrase may declare: those in whose place the syntax allows only a name.
function Recovery:declared_by(phrase, found)
  found = found or {}
  found[#found + 1] = self.phrases:is_name(phrase) and phrase.word or nil
  for _, part in ipairs(phrase) do
    local is_inner = phrase.kind == "list" and not part.word
    if not is_inner and (part.kind ~= "case" or part.word or self:has_one_form(part)) then
      self:declared_by(part, found)
    end
  end
  return found
end

local function doubt(scope, declared)
  scope.doubtful = scope.doubtful or {}
  for _, name in ipairs(declared) do
    scope.doubtful[name] = true
  end
end

local function mark_altered(phrase)
  while phrase do
    phrase.is_altered, phrase = true, phrase.parent
  end
end

---Notes what may go wrong without a phrase.
function Recovery:note_cut(phrase)
  local declared, whole = self:declared_by(phrase), self.scope_of(phrase)
  mark_altered(phrase.parent)
  doubt(phrase.is_step and whole or self.phrases.root, declared)
  if phrase.is_step and not declared[1] then return end
  -- A declaration without one of its fields, parameters or keys is no longer the same.
  if whole.parent then doubt(self.scope_of(whole), self:declared_by(whole)) end
  if phrase.is_step then return end
  -- Nor is a function whose parameter has lost its default value.
  if whole.parent and self:has_one_form(whole) then self:note_cut(whole) end
  whole.short_lists = whole.short_lists or {}
  table.insert(whole.short_lists, phrase.parent.kind == "list" and phrase.parent or phrase)
end

local function words_of(problem, subject)
  local words = {}
  for _, phrase in ipairs(Phrases.within(subject)) do
    words[#words + 1] = phrase.word
  end
  for quoted in problem.message:gmatch "`(.-)`" do
    for word in quoted:gmatch "[%w_]+" do
      words[#words + 1] = word
    end
  end
  return words
end

---Whether an error may be due to the cuts so far.
function Recovery:follows(problem, subject)
  -- The name of a declaration stands for all of it.
  local step = self.step_of(subject)
  for _, name in ipairs(step.is_altered and self:declared_by(step) or {}) do
    if name == subject.word then return true end
  end
  if subject.is_altered then return true end
  -- An error that is only placed at a word of a declaration may be due to any part of that.
  local is_placed = subject.word and subject.parent and self:declared_by(subject.parent)[1]
  local is_whole = is_placed and not problem.message:find(subject.word, 1, true)
  local words, scope = words_of(problem, is_whole and subject.parent or subject), subject
  while scope do
    for _, word in ipairs(scope.doubtful and words or {}) do
      if scope.doubtful[word] then return true end
    end
    scope = scope.parent
  end
  for _, list in ipairs(step.short_lists or {}) do
    if not Phrases.contains(list, subject) then return not names.unknown(self, problem, subject) end
  end
  return false
end

-- Cutting

---Another part of a phrase's whole that could stand for that whole, as a branch for its `if`.
local function heir_of(phrase)
  for _, sibling in ipairs(phrase.parent) do
    local is_other = sibling ~= phrase and sibling.kind == "case"
    if is_other and Phrases.fits(sibling.value, phrase.parent) then return sibling end
  end
end

---Tries the constants of the syntax, such as `true`, for a condition whose branches are worth
---keeping.
function Recovery:stand_in_for(phrase)
  local whole, original, tried = phrase.parent, phrase.value, 0
  if not whole.is_step or self:declared_by(whole)[1] or not heir_of(phrase) then return false end
  for _, case in ipairs(self.phrases:cases_at(phrase)) do
    local keyword = #case == 1 and tostring(case[1]):match "^%W?(%u+)$"
    if keyword and tried < MOST_STAND_INS and Phrases.fits({ keyword }, phrase) then
      tried = tried + 1
      Phrases.set(phrase, { keyword })
      if select(2, self:retry()) ~= whole then
        mark_altered(whole)
        return true
      end
    end
  end
  Phrases.set(phrase, original)
  return false
end

---Whether the others of its list mean the same without a phrase, unlike those of arguments.
function Recovery:is_optional(phrase)
  if phrase.parent.kind ~= "list" then return Phrases.fits(none, phrase) end
  return phrase.is_item or self:has_one_form(phrase)
end

---The innermost step or item of a list that is or holds a phrase, or else the program.
function Recovery:unit_of(phrase)
  while phrase.parent and not phrase.is_step do
    if phrase.parent.kind == "list" and self:is_optional(phrase) then break end
    phrase = phrase.parent
  end
  return phrase
end

---Cuts out the smallest phrase around an error that the program can do without.
---@return boolean done
function Recovery:cut(phrase)
  while phrase.parent do
    local heir = phrase.is_step and phrase.parent.kind == "case" and heir_of(phrase)
    if heir or self:is_optional(phrase) then
      self:note_cut(phrase)
      if heir then
        self.phrases:lift(heir)
      else
        self.phrases:remove(phrase)
      end
      return true
    end
    if not phrase.is_step and self:stand_in_for(phrase) then return true end
    phrase = phrase.parent
  end
  return false
end

-- The search

---Completes the words and the place of an error, and rids the program of it.
---@return boolean is_news
---@return boolean is_gone
function Recovery:take(problem, subject, is_first)
  if not is_first and self:follows(problem, subject) then return false, self:cut(subject) end
  extent.mark(problem, self.program, subject.value)
  local advice, is_mended, is_repeated = names.advise(self, problem, subject)
  if advice then problem.message = problem.message .. "; " .. advice end
  return not is_repeated, is_mended or self:cut(subject)
end

local recovery = {}

---Gives a function that tells from the count of errors whether a search has gone on long enough.
---@return fun(count: integer): boolean
function recovery.patience()
  local deadline = os.clock() + MOST_SECONDS
  return function(count)
    return count >= MOST_ERRORS or os.clock() > deadline
  end
end

---@param file string?
---@return p4spectec.ProgramFailure note that ends a list which was cut short
function recovery.unfinished(file)
  local note = failure.new("failure", "there may be more errors", { file = file })
  note.severity = "note"
  return note
end

---@param suspect p4spectec.Suspect
---@param first p4spectec.ProgramFailure which gains the end of its phrase, and advice
---@return p4spectec.ProgramFailure[] others
function recovery.others(suspect, first)
  local self = setmetatable(suspect, Recovery)
  self.phrases = Phrases.new(self.program.spec, self.start, self.value)
  local others, is_enough = {}, recovery.patience()
  local problem, subject = first, self:subject_of(first)
  local is_cut_short = false
  while subject and problem.kind == "failure" do
    is_cut_short = is_enough(#others + 1)
    if is_cut_short then break end
    problem._order = subject.value:position() + #others / MOST_ERRORS
    local is_news, is_gone = self:take(problem, subject, problem == first)
    if is_news and problem ~= first then others[#others + 1] = problem end
    if not is_gone then break end
    problem, subject = self:retry()
  end
  table.sort(others, function(a, b)
    return a._order < b._order
  end)
  others[#others + 1] = is_cut_short and recovery.unfinished(first.file) or nil
  return others
end

return recovery
