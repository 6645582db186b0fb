-- Checks and runs the P4 examples of a document. docs/prose.md describes their comments:
--
--   header H { bit<8> f; }
--   // In an apply block:
--   H h = { 250 };
--   h.f = h.f + 10;  // h.f => 4
--   h.f = true;      // error

local arch = require "p4spectec.arch"
local files = require "p4spectec.base.files"
local number = require "p4spectec.base.number"
local p4 = require "p4spectec.p4"

local examples = {}

local PRELUDE = [[
#include <core.p4>
extern void show_<T>(in bit<32> line, in T value);
parser Parse_(packet_in packet); package Parsing_(Parse_ block);
control Run_(packet_out packet); package Running_(Run_ block);
#line 1
]]

local CONTROL, PARSER = "control Example(packet_out packet) {", "parser Example(packet_in packet) {"
local RUNNING, PARSING = "} Running_(Example()) main;", "} Parsing_(Example()) main;"

---What surrounds the rest of an example, by the comment that says where it stands.
local FRAMES = {
  ["// In a control:"] = { CONTROL, RUNNING, package = "Running_" },
  ["// In an apply block:"] = { CONTROL .. "apply {", "}" .. RUNNING, package = "Running_" },
  ["// In a parser:"] = { PARSER, PARSING, package = "Parsing_" },
  ["// In a parser state:"] = {
    PARSER .. "state start {",
    "transition accept; }" .. PARSING,
    package = "Parsing_",
  },
}

local WIDTH = 76

---@class p4spectec.ExampleLine
---@field text string
---@field code string what stands before the comment
---@field is_invalid? boolean
---@field subject? string what is left of the `=>`
---@field stated? string what is right of it
---@field packet? string in hex, if the subject is a packet
---@field results string[]

---A `//` in a string starts no comment.
local function split(text)
  local masked = text:gsub("\\.", "__"):gsub('%b""', function(literal)
    return ("_"):rep(#literal)
  end)
  local start = masked:find "//" or #text + 1
  return text:sub(1, start - 1), text:sub(start + 2)
end

local function read(code)
  local example = { lines = {} }
  for text in code:gmatch "(.-)[ \t\r]*\n" do
    local before, comment = split(text)
    local line = { text = text, code = before, results = {} }
    line.is_invalid = (comment .. ":"):find "^ *error:" ~= nil
    line.subject, line.stated = comment:match "^ *(.-) *=> *(.*)"
    line.packet = line.subject and line.subject:match "^packet ([%x ]+)$"
    if line.packet and #line.packet:gsub(" ", "") % 2 == 1 then line.packet = nil end
    example.frame = FRAMES[text] or example.frame
    example.shows = example.shows or line.subject ~= nil
    table.insert(example.lines, line)
  end
  return example
end

---The whole program, with one of the invalid lines or none. Each line keeps its number.
local function program_of(example, invalid)
  local texts = {}
  for index, line in ipairs(example.lines) do
    local is_shown = line.subject and not line.packet and line.subject ~= "emitted"
    texts[index] = FRAMES[line.text] and FRAMES[line.text][1]
      or line.is_invalid and line ~= invalid and ""
      or is_shown and ("%s show_(%d, %s);"):format(line.code, index, line.subject)
      or line.text
  end
  return PRELUDE .. table.concat(texts, "\n") .. "\n" .. (example.frame and example.frame[2] or "")
end

---Sends a packet through the block, and notes the results on their lines.
local function run(program, example)
  local lines, sent = example.lines, nil
  local function process(switch, _, bytes)
    local is_parser = example.frame.package == "Parsing_"
    local packet = is_parser and arch.packet_in(bytes) or arch.packet_out()
    local _, rejection = switch:apply("block", packet)
    local outcome = is_parser and (rejection or "accept") or number.hex_of_bytes((packet:bytes()))
    switch:report { kind = "shown", line = sent, text = outcome }
  end
  local function show_(call, line, value)
    call.switch:report { kind = "shown", line = line, text = tostring(value) }
  end
  local definition = { package = example.frame.package, process = process }
  local switch, problem =
    program:start { arch = arch.define(definition), externs = { show_ = show_ } }
  local inputs = {}
  for index, line in ipairs(lines) do
    inputs[#inputs + 1] = (line.packet or line.subject == "emitted") and index or nil
  end
  for _, index in ipairs(inputs[1] and inputs or { 0 }) do
    if problem then break end
    local hex = lines[index] and lines[index].packet or ""
    sent = index
    problem = select(2, switch:send(0, number.bytes_of_hex((hex:gsub(" ", "")))))
    for _, message in ipairs(problem and {} or switch:messages()) do
      if lines[message.line] then table.insert(lines[message.line].results, message.text) end
    end
  end
  return problem
end

---The message goes under its line, in as many comments as it needs.
local function with_error(line, message)
  local indent = line.code:match "^ *"
  local rows = { line.code:match "^(.-) *$", indent .. "// error:" }
  for word in message:gmatch "%S+" do
    if #rows[#rows] + #word >= WIDTH then table.insert(rows, indent .. "// |") end
    rows[#rows] = rows[#rows] .. " " .. word
  end
  return table.concat(rows, "\n")
end

---@return string text the line as the document shows it
---@return string? problem
local function verified(example, index, check)
  local line = example.lines[index]
  if line.is_invalid then
    local _, failure = check(program_of(example, line))
    if not failure then return line.text, "the rules accept this line of an example" end
    local is_misplaced = failure.kind ~= "failure" or failure.line ~= index
    return with_error(line, failure.message:gsub("; the program is accepted with %-%-.*", "")),
      is_misplaced and "this example fails elsewhere: " .. failure.message or nil
  elseif line.subject then
    local result = line.results[1] and table.concat(line.results, ", ") or "not reached"
    local message = ("the rules give %s, not %s"):format(result, line.stated)
    local shown = ("%s// %s => %s"):format(line.code, line.subject, result)
    return shown, result ~= line.stated and message or nil
  end
  return line.text
end

local function check_example(code, check)
  local example, texts, problems = read(code), {}, {}
  local program, failure = check(program_of(example))
  if program and example.shows and example.frame then failure = run(program, example) end
  if failure then
    local line = math.min(failure.line or 1, #example.lines)
    return code, { { line = line, message = "in an example: " .. failure.message } }
  end
  for index in ipairs(example.lines) do
    local text, problem = verified(example, index, check)
    texts[index], problems[#problems + 1] = text, problem and { line = index, message = problem }
  end
  return table.concat(texts, "\n") .. "\n", problems
end

---Examples are held to the standard: all departures are off.
---@param spec p4spectec.Spec
---@return prose.ExampleChecker
function examples.checker(spec)
  local options = { spec = spec, instantiate = true, departures = {} }
  for index, departure in ipairs(p4.departures(spec)) do
    options.departures[index] = "no-" .. departure.name
  end
  local function check(text)
    local path = os.tmpname()
    local written, message = files.replace(path, text)
    local program, failure = nil, { message = message }
    if written then
      program, failure = p4.check(path, options)
    end
    os.remove(path)
    return program, failure
  end
  return function(code)
    return check_example(code, check)
  end
end

return examples
