-- What an unknown name was meant to be. Only the rules know what is in scope, so they are asked:
-- a name is unknown if any other word gets the same error, and a near one is right if it gets none.

local Phrases = require "p4spectec.language.phrases"
local lpeg = require "lpeg"
local spelling = require "p4spectec.base.spelling"

local names = {}

local NO_NAME, MOST_GUESSES, LARGEST_DIFFERENCE = "no_such_name_anywhere", 4, 3

local built_ins = setmetatable({}, { __mode = "k" })

---Built-in names stand in the rules, between quotes.
local function quoted_in(spec)
  local letter, texts = lpeg.R("az", "AZ"), {}
  local quoted = '"' * lpeg.C(letter * (letter + lpeg.R "09" + "_") ^ 0) * '"'
  for index, file in ipairs(spec._unit.files) do
    texts[index] = file.text
  end
  return lpeg.Ct((quoted + (1 - lpeg.P '"') ^ 1 + 1) ^ 0):match(table.concat(texts, "\n"))
end

local function vocabulary(recovery)
  if recovery.vocabulary then return recovery.vocabulary end
  local spec, words, seen = recovery.program.spec, {}, {}
  built_ins[spec] = built_ins[spec] or quoted_in(spec)
  for _, list in ipairs { recovery.phrases:words(), built_ins[spec] } do
    for _, word in ipairs(list) do
      words[#words + 1], seen[word] = not seen[word] and word or nil, true
    end
  end
  recovery.vocabulary = words
  return words
end

---The nearest first.
local function near_names(word, all)
  local near, distances = {}, {}
  for index, name in ipairs(all) do
    local is_alike = name ~= word and math.abs(#name - #word) <= LARGEST_DIFFERENCE
    if is_alike and name:find "^[%w_]+$" and spelling.nearest(word, { name }) then
      near[#near + 1], distances[name] = name, spelling.distance(word, name) * #all + index
    end
  end
  table.sort(near, function(a, b)
    return distances[a] < distances[b]
  end)
  return near
end

local function quoted_name(problem, subject)
  for _, phrase in ipairs(Phrases.within(subject)) do
    local word = phrase.word and phrase.word:match "^[%a_][%w_]*$"
    if word and problem.message:find("`" .. word .. "`", 1, true) then return phrase end
  end
end

local function rename(phrase, word)
  Phrases.set(phrase, phrase.value:with(1, word))
end

---Whether an error is about another statement or item than that of a name, and not one around it.
local function is_elsewhere(recovery, subject, name)
  return recovery:unit_of(subject) ~= recovery:unit_of(name) and not Phrases.contains(subject, name)
end

---@return boolean is_unknown whether the error stays what it was
---@return boolean is_right whether the statement or item around the name has no error now
---@return boolean? is_there whether any error is at the same place
local function try(recovery, problem, name, word)
  rename(name, word)
  local other, subject = recovery:retry()
  rename(name, name.word)
  if not subject then return false, not other end
  local reworded = other.message:gsub("`.-`", function(quoted)
    return (quoted:gsub("%f[%w_]" .. word .. "%f[^%w_]", name.word))
  end)
  local is_there = other.line == problem.line and other.column == problem.column
  return is_there and problem.message:sub(1, #reworded) == reworded,
    not is_there and is_elsewhere(recovery, subject, name),
    is_there
end

---Whether an error is about a name that means nothing there.
---@param recovery p4spectec.Recovery
---@param problem p4spectec.ProgramFailure
---@param subject p4spectec.Part
---@return boolean
function names.unknown(recovery, problem, subject)
  local name = quoted_name(problem, subject)
  return name ~= nil and (try(recovery, problem, name, NO_NAME))
end

---Whether a name, or the phrase that it ends, would do if it were called.
local function lacks_call(recovery, name)
  local is_member = name.parent.kind == "case" and name.slot > 1 and recovery.phrases:is_name(name)
  local callee = is_member and name.parent or name
  local value = callee.value
  if not (recovery.called and Phrases.fits(recovery.called(value), callee)) then return false end
  Phrases.set(callee, recovery.called(value))
  local other, subject = recovery:retry()
  Phrases.set(callee, value)
  if not other then return true end
  return subject and is_elsewhere(recovery, subject, name)
end

---@param recovery p4spectec.Recovery
---@param problem p4spectec.ProgramFailure
---@param subject p4spectec.Part
---@return string? advice
---@return boolean? is_mended whether the program now has the right name
---@return boolean? is_repeated whether an earlier error has the same remedy
function names.advise(recovery, problem, subject)
  local name = quoted_name(problem, subject)
  if not (name and name.parent) then return nil end
  if lacks_call(recovery, name) then return ("to call it, write `%s()`"):format(name.word) end
  if not names.unknown(recovery, problem, subject) then return nil end
  local near, known = near_names(name.word, vocabulary(recovery)), nil
  for index = 1, math.min(#near, MOST_GUESSES) do
    local word = near[index]
    local is_unknown, is_right, is_there = try(recovery, problem, name, word)
    if is_right then
      rename(name, word)
      name.word = word
      return ("did you mean `%s`?"):format(word), true
    end
    -- A name that is being declared has another error there if the near one is taken.
    if not (is_unknown or is_there and recovery.phrases:is_name(name)) then
      known = known or word
    end
  end
  local advice, is_repeated
  if recovery.advise then
    advice, is_repeated = recovery.advise(name.word)
  end
  return advice or known and ("did you mean `%s`?"):format(known) or nil, false, is_repeated
end

return names
