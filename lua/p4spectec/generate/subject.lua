-- A language with its options, as generating and reducing use it.

local faults = require "p4spectec.base.faults"
local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local shrink = require "p4spectec.generate.shrink"

---@class p4spectec.generate.Subject
---@field private language p4spectec.Language
---@field private options table of `check`, with a loaded spec
local Subject = {}
Subject.__index = Subject

---@alias p4spectec.generate.Causes (integer|string)[] see `faults.causes`

---@param language p4spectec.Language
---@param options table
---@return p4spectec.generate.Subject
function Subject.new(language, options)
  return setmetatable({ language = language, options = options }, Subject)
end

---@param file string|p4spectec.File
---@return p4spectec.Draft? draft
---@return p4spectec.ProgramFailure? failure
function Subject:read(file)
  return self.language.draft(file, self.options)
end

---@param cause p4spectec.Failure
---@return p4spectec.generate.Causes
function Subject:causes(cause)
  return faults.causes(self.options.spec._engine, cause)
end

---The rules' `syntax` need not be what a language's own parser reads.
---@param draft p4spectec.Draft
---@return string? message why no changed copy of it could be written
function Subject:why_unwritable(draft)
  local written, text = interruption.pcall(draft.source, draft.value)
  if not written then return "it cannot be printed: " .. misuse.words(text) end
  local _, problem = self:read { name = "<mutant>", text = text }
  return problem and "printed by the spec's syntax, it does not parse: " .. problem.message
end

---Reads a text and judges it.
---@param text string
---@return p4spectec.Draft? draft nil if it does not parse
---@return p4spectec.Failure? cause
function Subject:judge_text(text)
  local draft = self:read { name = "<mutant>", text = text }
  return draft, draft and draft.judge(draft.value)
end

---Shrinks a program while it fails as wanted. Values are judged fast, but not all can be written
---as a text that parses. So this first goes by values alone, then back to the last step whose text
---does as well, and on from there by both.
---@param draft p4spectec.Draft
---@param is_wanted fun(cause: p4spectec.Failure, draft?: p4spectec.Draft): boolean the text's
---@return string? text nil if the program as it is written does not fail so
function Subject:reduce(draft, is_wanted)
  local steps = { draft.value }
  local function holds(value)
    local cause = draft.judge(value)
    return cause ~= nil and is_wanted(cause)
  end
  local function holds_as_text(value)
    local again, cause = self:judge_text(draft.source(value))
    return cause ~= nil and is_wanted(cause, again)
  end
  shrink(draft, draft.value, function(value)
    steps[#steps + 1] = holds(value) and value or nil
    return rawequal(steps[#steps], value)
  end)
  local last, stride = #steps, 1
  while not holds_as_text(steps[last]) do
    if last == 1 then return nil end
    last, stride = math.max(last - stride, 1), 2 * stride
  end
  if last == #steps then return draft.source(steps[last]) end
  return draft.source(shrink(draft, steps[last], function(value)
    return holds(value) and holds_as_text(value)
  end))
end

-- The first of these that the language skips starts its comments.
local OPENERS = { "//", "#", "--", ";;", "%" }

---@param text string a program
---@param lines string[]
---@return string text with those lines before it, if the language has comments
function Subject:commented(text, lines)
  local plain = self:read { name = "<mutant>", text = text }
  for _, opener in ipairs(OPENERS) do
    local whole = opener .. " " .. table.concat(lines, "\n" .. opener .. " ") .. "\n" .. text
    local draft = self:read { name = "<mutant>", text = whole }
    if draft and draft.value == plain.value then return whole end
  end
  return text
end

return Subject
