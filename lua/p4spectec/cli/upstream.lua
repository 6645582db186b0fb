-- The command lines of P4-SpecTec, as ours. docs/p4-spectec.md lists them.
--
-- There the operands are the spec, and options name the files to work on. So such a line is read
-- by our command with a few more options, and then its parts change places.

local set_of = require "p4spectec.base.set_of"

local upstream = {}

-- Its older versions write every option with one dash.
local ONE_DASH = set_of [[
  -al -il -sl -pl -det -no-det -no-cache -guard -profile -rel -arch -stf -splice -out -inplace
  -help -version
]]

-- Its flags for the interpreter, and ours for each; false if we need none.
local FLAGS = {
  ["--al"] = "--il",
  ["--pl"] = "--sl",
  ["--no-det"] = false,
  ["--no-cache"] = false,
  ["--guard"] = false,
}
local INTERPRETING = set_of "check run sim replay test eval"

---@class p4spectec.cli.Form
---@field command string ours
---@field signs table<string, true> the options that tell it from our own form
---@field operands string where our command puts its operands
---@field declare fun(command: table)
---@field files fun(arguments: table): string[]?, string? our operands, or else a problem
---@field success? string its last line if all went well

local function declare_program(command)
  command:option("-p", "The P4 program."):count(1):target "program"
  command:option("-i", "The same as -I."):count("*"):target "include"
end

---@type table<string, p4spectec.cli.Form>
local FORMS = {}

FORMS.run = {
  command = "check",
  signs = set_of "--rel -p",
  operands = "programs",
  success = "passed",
  declare = function(command)
    declare_program(command)
    command:option("--rel", "Program_ok, Program_inst or another relation on programs."):count(1)
  end,
  files = function(arguments)
    arguments.warnings = arguments.warnings or false -- P4-SpecTec has none
    if arguments.rel == "Program_inst" then
      arguments.instantiate = true
    elseif arguments.rel ~= "Program_ok" then
      if arguments.instantiate then return nil, "--instantiate goes only with --rel Program_ok" end
      arguments.relation = arguments.rel
    end
    return { arguments.program }
  end,
}

FORMS.sim = {
  command = "sim",
  signs = set_of "--stf -p",
  operands = "files",
  success = "passed",
  declare = function(command)
    declare_program(command)
    command:option("--stf", "The packet test."):count(1)
  end,
  files = function(arguments)
    return { arguments.program, arguments.stf }
  end,
}

FORMS.parse = {
  command = "parse",
  signs = set_of "-p",
  operands = "programs",
  declare = declare_program,
  files = function(arguments)
    return { arguments.program }
  end,
}

FORMS.splice = {
  command = "splice",
  signs = set_of "--splice",
  operands = "inputs",
  declare = function(command)
    command:option("--splice", "A document."):count "+"
    command:option("--out", "The same as --output."):count("*"):target "output"
  end,
  files = function(arguments)
    return arguments.splice
  end,
}

---Respells a command line.
---@param argv string[]
---@return string[] words
---@return p4spectec.cli.Form? form if it has one of P4-SpecTec's own
function upstream.translate(argv)
  local words, literal, form = {}, false, nil
  for _, word in ipairs(argv) do
    literal = literal or word == "--"
    if not literal then
      -- It takes the start of an option for the whole, and its paper's artifact writes this one so.
      if word == "-a" and argv[1] == "sim" then word = "--arch" end
      word = ONE_DASH[word] and "-" .. word or word
      if FORMS[argv[1]] and FORMS[argv[1]].signs[word:match "^[^=]*"] then form = FORMS[argv[1]] end
      if INTERPRETING[argv[1]] and FLAGS[word] ~= nil then word = FLAGS[word] end
    end
    words[#words + 1] = word or nil
  end
  words[1] = form and form.command or words[1] == "algo" and "elab" or words[1]
  return words, form
end

---Makes our command's arguments of those of a form.
---@param form p4spectec.cli.Form
---@param arguments table
---@return string? problem
function upstream.finish(form, arguments)
  local specs = arguments[form.operands]
  table.move(specs, 1, #specs, #arguments.spec + 1, arguments.spec)
  local files, problem = form.files(arguments)
  arguments[form.operands], arguments.program, arguments.splice = files, nil, nil
  arguments.last_line = not arguments.json and form.success or nil
  return problem
end

return upstream
