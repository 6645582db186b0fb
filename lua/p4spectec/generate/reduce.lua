-- Reduces one program: while it fails by the same premise, or while a command keeps its status.

local Scratch = require "p4spectec.campaign.scratch"
local checker = require "p4spectec.campaign.checker"
local failure = require "p4spectec.base.failure"
local location = require "p4spectec.base.location"
local shrink = require "p4spectec.generate.shrink"

local reduce = {}

local SIGINT_STATUS = 130

---Many rules use one helper, so the rule that a diagnostic names must stay the same too. At first
---so must the phrase that fails: else dropping any declaration would do for a name that has none.
---@param subject p4spectec.generate.Subject
---@param draft p4spectec.Draft
---@param path string
---@return string
function reduce.by_premise(subject, draft, path)
  local first = draft.judge(draft.value)
  if not first then
    failure.give_up(
      "the program is accepted, so only a command can tell what to keep",
      { file = path }
    )
  end
  local original, rule = subject:causes(first), draft.diagnose(first).rule
  local function is_same(cause, from_text)
    if from_text and from_text.diagnose(cause).rule ~= rule then return false end
    local causes = subject:causes(cause)
    return causes[#causes] == original[#original]
  end
  local text = subject:reduce(draft, function(cause, from_text)
    return is_same(cause, from_text) and (from_text ~= nil or cause.position == first.position)
  end)
  text = text and subject:reduce(subject:judge_text(text), is_same)
  return text
    or failure.give_up("the program fails otherwise once it is laid out anew", { file = path })
end

---@param subject p4spectec.generate.Subject
---@param draft p4spectec.Draft
---@param file p4spectec.File
---@param command string
---@param extension string for a program from standard input
---@return string
function reduce.by_command(subject, draft, file, command, extension)
  local scratch <close> = Scratch.new(extension)
  local name = file.name == "<stdin>" and "program." .. extension or location.base_name(file.name)
  local function status_of(path)
    local status, output = checker.run(command, path)
    if status == SIGINT_STATUS then error("interrupted!", 0) end
    return status, output
  end
  local wanted, output =
    status_of(file.name == "<stdin>" and scratch:write(name, file.text) or file.name)
  if wanted == 126 or wanted == 127 then
    failure.give_up("the command cannot be run: " .. output)
  end
  local known = {}
  local function holds(value)
    local text = draft.source(value)
    if known[text] == nil then
      local parses = subject:read { name = name, text = text } ~= nil
      known[text] = parses and status_of(scratch:write(name, text)) == wanted
    end
    return known[text]
  end
  if holds(draft.value) then return draft.source(shrink(draft, draft.value, holds)) end
  local message = "the command's status is %d for this file, but not once it is laid out anew"
  failure.give_up(message:format(wanted), { file = file.name })
end

return reduce
