-- Says what was probably meant by a command line that cannot be parsed.

local spelling = require "p4spectec.base.spelling"

local usage = {}

local COMMAND_FOR_EXTENSION =
  { p4 = "check", stf = "sim", watsup = "elab", spectec = "elab", adoc = "splice" }

local function did_you_mean(name)
  return name and ("Did you mean '%s'?"):format(name)
end

local function for_command(word, names)
  local command = COMMAND_FOR_EXTENSION[word:match "%.(%w+)$"]
  if command then return ("A command comes first, such as '%s'."):format(command) end
  return did_you_mean(spelling.nearest(word, names))
end

local function long_options(command)
  local options = {}
  for option in command:get_help():match("\nOptions:.*"):gmatch "[\n,] +(%-%-[%w-]+)" do
    table.insert(options, option)
  end
  return options
end

local function commands_with(option, commands)
  local owners = {}
  for _, name in ipairs(commands) do
    for _, other in ipairs(long_options(commands[name])) do
      owners[#owners + 1] = other == option and name or nil
    end
  end
  return table.concat(owners, ", ")
end

local function for_option(word, command, commands)
  local owners = commands_with(word, commands)
  if owners ~= "" then return ("It can follow these commands: %s."):format(owners) end
  return did_you_mean(spelling.nearest(word:gsub("^%-*", "--", 1), long_options(command)))
end

---argparse takes `-json` for `-j -s -o -n`, and complains of the first.
local function whole_word(option, words)
  for _, word in ipairs(#option == 2 and words or {}) do
    if word:sub(1, 2) == option then return word:match "^[^=]*" end
  end
  return option
end

---@param problem string argparse's message
---@param words string[]
---@param parser table
---@param commands table the names of all commands in order, and the parser of each by its name
---@return string message
---@return string? advice
function usage.explain(problem, words, parser, commands)
  local kind, word = problem:match "^unknown (%a+) '([^\n]*)'"
  if kind == "command" then
    return problem:match "^[^\n]*", for_command(word, commands)
  elseif kind == "option" then
    word = whole_word(word, words)
    local advice = for_option(word, commands[words[1]] or parser, commands)
    return ("unknown option '%s'"):format(word), advice
  end
  return problem
end

return usage
