-- Runs an STF file on a switch and gives the verdict. docs/stf.md describes the format.

local Control = require "p4spectec.stf.control"
local Ledger = require "p4spectec.stf.ledger"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local journal = require "p4spectec.arch.journal"
local lines = require "p4spectec.arch.entries.lines"
local misuse = require "p4spectec.base.misuse"
local parser = require "p4spectec.stf.parser"
local source = require "p4spectec.base.source"

local stf = {}

-- One fault often spoils every later packet, so only the first few are described.
local MOST_MISMATCHES, MOST_WARNINGS = 5, 20

---@class p4spectec.StfResult
---@field verdict "pass"|"fail"|"error"
---@field diagnostics p4spectec.Diagnostic[] errors, then warnings

local function report()
  return require "p4spectec.stf.report"
end

---@class p4spectec.StfRun
local Run = {}
Run.__index = Run

---@param command { line: integer, source: string }
function Run:diagnostic(command, column, message, severity)
  local diagnostic = lines.diagnostic(self.file, command, column, message)
  diagnostic.severity = severity
  return diagnostic
end

function Run:fail(command, column, message)
  self.verdict = "fail"
  table.insert(self.errors, self:diagnostic(command, column, message))
end

function Run:warn(command, message)
  self.warning_count = self.warning_count + 1
  if self.warning_count > MOST_WARNINGS then return end
  table.insert(self.warnings, self:diagnostic(command, command.column, message, "warning"))
end

---The column of an expectation's nth digit, or of what follows its last.
local function column_of_digit(expectation, digit)
  local text, column = expectation.source, expectation.data_column
  for position in text:gmatch("()[%x*$]", column) do
    column, digit = position, digit - 1
    if digit == 0 or text:sub(position, position) == "$" then break end
  end
  return column
end

function Run:mismatch(expectation, output, digit)
  self.mismatch_count = self.mismatch_count + 1
  if self.mismatch_count > MOST_MISMATCHES then return end
  local message = report().mismatch(self.switch, expectation, output, digit)
  self:fail(expectation, column_of_digit(expectation, digit), message)
end

function Run:send(command)
  local before = self.switch:snapshot()
  local outputs, problem = self.switch:send(command.port, command.bytes)
  for _, text in ipairs(self.switch:_story()) do
    self.print(("%s:%d: %s"):format(self.file.name, command.line, text))
  end
  if not outputs then error(problem) end
  if self.watch then self.watch(command.line, outputs) end
  self.ledger:observe(command.port)
  for ordinal, output in ipairs(outputs) do
    output.cause, output.before, output.ordinal = command, before, ordinal
    output.journal = journal.keep(self.switch._device)
    self.ledger:receive(output)
  end
end

function Run:execute(command)
  self.command = command
  if command.kind == "packet" then return self:send(command) end
  if command.kind == "expect" then return self.ledger:expect(command) end
  local answer, refusal = self.control:execute(command)
  if refusal then
    local outcome = refusal.reason == "count" and "" or "; the line is skipped"
    self:warn(command, refusal.message .. outcome)
  elseif type(answer) == "string" then
    self.print(("%s:%d: %s"):format(self.file.name, command.line, answer))
  end
end

local IS_TABLE_COMMAND = { add = true, setdefault = true }

---The eBPF runners fill the tables before any packet, wherever the commands stand.
function Run:execute_all()
  if self.is_ebpf then
    for command in parser.commands(self.file) do
      if IS_TABLE_COMMAND[command.kind] then self:execute(command) end
    end
  end
  for command in parser.commands(self.file) do
    if not (self.is_ebpf and IS_TABLE_COMMAND[command.kind]) then self:execute(command) end
  end
end

function Run:settle()
  for _, balance in ipairs(self.ledger:close()) do
    local missing, surplus = balance.missing[1], balance.surplus[1]
    if missing then
      self:fail(missing, missing.column, report().missing(balance.port, #balance.missing))
    elseif surplus and (balance.observed or self.is_ebpf) then
      self:fail(surplus.cause, surplus.cause.column, report().surplus(balance.surplus, true))
    elseif surplus then
      self:warn(surplus.cause, report().surplus(balance.surplus, false))
    end
  end
end

---Records what ended the run early: a packet that stopped the switch, or a bad command.
function Run:abort(problem)
  local command = self.command
  interruption.pass(problem)
  if failure.is(problem) and command.kind ~= "packet" and command.kind ~= "expect" then
    self.verdict = failure.verdict(problem)
    table.insert(self.errors, 1, self:diagnostic(command, command.column, problem.message))
  elseif failure.is(problem) then
    self.verdict = problem.kind == "error" and "error" or "fail"
    table.insert(self.errors, 1, problem)
    local note = self:diagnostic(command, command.column, "while handling this packet", "note")
    table.insert(self.errors, 2, note)
  elseif type(problem) == "table" and problem.column then
    self:fail(problem.source and problem or command, problem.column, problem.message)
  elseif
    type(problem) == "string"
    and command
    and command.kind ~= "packet"
    and command.kind ~= "expect"
  then
    self:fail(command, command.column, misuse.words(problem))
  else
    error(problem, 0)
  end
end

function Run:remainder(count, most, what, severity)
  if count <= most then return nil end
  local message = ("%s: %d more"):format(what, count - most)
  return { file = self.file.name, severity = severity, message = message }
end

function Run:diagnostics()
  local all = self.errors
  all[#all + 1] =
    self:remainder(self.mismatch_count, MOST_MISMATCHES, "packets that differ", "error")
  table.move(self.warnings, 1, #self.warnings, #all + 1, all)
  all[#all + 1] = self:remainder(self.warning_count, MOST_WARNINGS, "warnings", "warning")
  return all
end

local function new_run(switch, file, print)
  local run = setmetatable({ switch = switch, file = file, print = print, verdict = "pass" }, Run)
  run.errors, run.warnings, run.mismatch_count, run.warning_count = {}, {}, 0, 0
  run.is_ebpf = switch._device.architecture.stf == "ebpf"
  run.control = Control.new(switch, run.is_ebpf)
  run.ledger = Ledger.new(function(...)
    run:mismatch(...)
  end)
  return run
end

---@param switch p4spectec.Switch
---@param file p4spectec.File
---@param print fun(text: string) takes traces, log lines and the answers of reading commands
---@param watch? fun(line: integer, outputs: p4spectec.Output[]) sees the answer to each packet
---@return p4spectec.StfResult
function stf.run(switch, file, print, watch)
  local run = new_run(switch, file, print)
  run.watch = watch
  local finished, problem = pcall(run.execute_all, run)
  if finished then
    run:settle()
  else
    run:abort(problem)
  end
  return { verdict = run.verdict, diagnostics = run:diagnostics() }
end

---Runs the file at a path, and puts the switch back as it was, however the run ends.
---@param switch p4spectec.Switch
---@param path string
---@param print fun(text: string)
---@param watch? fun(line: integer, outputs: p4spectec.Output[])
---@return p4spectec.StfResult
function stf.run_file(switch, path, print, watch)
  local file, unreadable = source.open(path)
  if not file then return { verdict = "error", diagnostics = { { message = unreadable } } } end
  local before = switch:snapshot()
  local finished, result = pcall(stf.run, switch, file, print, watch)
  switch:restore(before)
  return finished and result or error(result, 0)
end

return stf
