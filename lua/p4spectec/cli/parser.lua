-- Reads the command line.

local argparse = require "argparse"
local set_of = require "p4spectec.base.set_of"
local upstream = require "p4spectec.cli.upstream"

---Each command is a module of this folder.
---@class p4spectec.Command
---@field declare fun(command: table) describes it to argparse
---@field run fun(arguments: table): integer gives its exit status

local parser = {}

local NAMES = [[check parse run sim replay test generate reduce
  departures elab struct eval prose splice doc lsp completion]]
local COMMANDS = {}
for name in NAMES:gmatch "%S+" do
  COMMANDS[#COMMANDS + 1], COMMANDS[name] = name, true
end

-- The arguments for which `-` is standard output. For all others it is standard input.
local OUTPUTS = { output = true, report = true, junit = true, lcov = true, html = true }

-- p4c lets these stand without the name of a warning.
local WARNING_FLAGS = set_of "--Wdisable --Wwarn --Winfo --Werror"

---Rewrites the words that argparse would not take as they are meant.
---@param argv string[]
---@return string[]
function parser.normalized(argv)
  if argv[1] == "help" then return { argv[2] or "--help", "--help" } end
  local words, literal = {}, false
  for i, word in ipairs(argv) do
    literal = literal or word == "--"
    words[i] = word
    local is_bare = WARNING_FLAGS[word] and not (argv[i + 1] or ""):find "^%l[%l_-]*$"
    if is_bare and not literal then words[i] = word .. "=all" end
    -- A space keeps a negative number, which is an argument, from being read as an option.
    if argv[1] == "eval" and word:find "^%-%d" then words[i] = " " .. word end
  end
  return words
end

-- argparse's own flag would not notice that the help cannot be written.
local function with_help(command)
  local function show()
    require("p4spectec.cli.output").lines(command:get_help())
    os.exit(0)
  end
  return command:add_help { action = show }
end

---@param only? string the one command to declare, which saves loading the others
---@return table argparse's parser
---@return table commands their names in order, and the parser of each by its name
function parser.build(only)
  local root = with_help(argparse "p4spectec")
    :description("Executable language specifications, and P4's in particular.")
    :epilog(
      "Example: p4spectec sim switch.p4 test.stf\n\n"
        .. "Exit status: 0 all passed; 1 a program was rejected, a test failed or no rule\n"
        .. "applied; 2 no verdict. `p4spectec COMMAND --help` describes a command."
    )
    :command_target("command")
    :require_command(false)
    :help_max_width(100)
    :usage_max_width(100)
  root:flag("--version", "Show the version and exit.")
  local commands = {}
  for index, name in ipairs(only and { only } or COMMANDS) do
    -- argparse would set a field of the command's name, which an option may need.
    commands[index], commands[name] = name, with_help(root:command(name)):target "has_command"
    require("p4spectec.cli." .. name).declare(commands[name])
  end
  return root, commands
end

---An argument is a word, or a table of them at any depth.
local function dashes_in(value)
  if type(value) ~= "table" then return value == "-" and 1 or 0 end
  local count = 0
  for _, part in pairs(value) do
    count = count + dashes_in(part)
  end
  return count
end

local function misused_stream(arguments)
  local uses = { input = 0, output = arguments.json and 1 or 0 }
  for name, value in pairs(arguments) do
    local stream = OUTPUTS[name] and "output" or "input"
    uses[stream] = uses[stream] + dashes_in(value)
  end
  if uses.input > 1 then return "only one file can be `-`, as standard input is read once" end
  if uses.output > 1 then return "only one output can go to standard output" end
end

---Like argparse's `pparse`, which would turn any other error into a text with a traceback.
local function try(root, words)
  local refusal = {}
  function root.error(_, message)
    refusal.message = message
    error(refusal)
  end
  local parsed, result = pcall(root.parse, root, words)
  if not parsed and result ~= refusal then error(result, 0) end
  return parsed, parsed and result or refusal.message
end

---@param argv string[]
---@return table? arguments with a `command`, or with `version`
---@return string? message
---@return string? advice
function parser.parse(argv)
  local words, form = upstream.translate(parser.normalized(argv))
  local command = COMMANDS[words[1]] and words[1]
  local root, commands = parser.build(command)
  if form then form.declare(commands[command]) end
  local parsed, result = try(root, words)
  local problem, advice
  if not parsed and form and result:find "^missing argument" then
    problem = "missing argument 'SPEC'"
  elseif not parsed then
    problem, advice = require("p4spectec.cli.usage").explain(result, words, parser.build())
  elseif not (result.command or result.version) then
    problem = "a command is required: " .. table.concat(COMMANDS, ", ")
  else
    problem = form and upstream.finish(form, result) or misused_stream(result)
  end
  if not problem then return result end
  local help = ("Try `p4spectec %s--help`."):format(command and command .. " " or "")
  return nil, problem, advice and advice .. "\n" .. help or help
end

return parser
