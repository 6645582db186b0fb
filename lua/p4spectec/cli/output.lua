-- What the commands print: results to standard output, diagnostics to standard error.

local interruption = require "p4spectec.base.interruption"
local source = require "p4spectec.base.source"
local verdict_of = require("p4spectec.base.failure").verdict

local output = {}

---The exit statuses, by verdict.
output.STATUS = { pass = 0, fail = 1, error = 2 }

---Writes results and flushes them. Ends the command if they cannot be written.
---@param ... string
function output.write(...)
  local written, problem = io.stdout:write(...)
  if written then
    written, problem = io.stdout:flush()
  end
  if not written then error({ message = "cannot write the output: " .. problem }, 0) end
end

---Writes a text as whole lines: to a file or pipe as it is, to a terminal without control codes.
---@param text string
function output.lines(text)
  if text:find "[^\t\n -~]" and require("luv").guess_handle(1) == "tty" then
    text = source.printable(text)
  end
  output.write(text, (text == "" or text:sub(-1) == "\n") and "" or "\n")
end

---Shows a diagnostic. A failure of the engine knows how to show itself.
---@param diagnostic p4spectec.Diagnostic|p4spectec.Failure
function output.diagnostic(diagnostic)
  local text = getmetatable(diagnostic) and tostring(diagnostic) or source.format(diagnostic)
  local rule = diagnostic.rule and "\n  in rule " .. diagnostic.rule or ""
  io.stderr:write(source.printable(text:gsub("\n$", "") .. rule), "\n")
end

local READERS = { p4 = "`check`", stf = "`sim`, after its program", watsup = "`--spec` or `elab`" }
READERS.spectec = READERS.watsup

---After a failure, points out that its file seems to be of another kind than the command reads.
---@param failure { file: string? }
---@param expected string an extension
function output.note_kind(failure, expected)
  local extension = (failure.file or ""):match "%.(%w+)$"
  if READERS[extension] == READERS[expected] or not READERS[extension] then return end
  local message = ("a .%s file is for %s"):format(extension, READERS[extension])
  output.diagnostic { file = failure.file, severity = "note", message = message }
end

---@param failure table
---@return p4spectec.Diagnostic[] all that is wrong with its program
function output.errors_of(failure)
  return failure.diagnostics or { failure }
end

---Shows a failure, and gives the exit status for it.
---@param failure table
---@return integer
function output.failed(failure)
  for _, diagnostic in ipairs(output.errors_of(failure)) do
    output.diagnostic(diagnostic)
  end
  return output.STATUS[verdict_of(failure)]
end

local function json_value(value)
  if math.type(value) == "integer" then return ("%d"):format(value) end
  return require("p4spectec.base.json").quote(value)
end

local JSON_KEYS = {
  "file",
  "line",
  "column",
  "message",
  "rule",
  "severity",
  "code",
  "start_column",
  "end_line",
  "end_column",
}

local function json_diagnostic(diagnostic)
  local members = {}
  for _, key in ipairs(JSON_KEYS) do
    local value = diagnostic[key]
    members[#members + 1] = value and ('"%s":%s'):format(key, json_value(value)) or nil
  end
  return "{" .. table.concat(members, ",") .. "}"
end

---Prints the line of `--json` for one program or test.
---@param file string
---@param verdict "pass"|"fail"|"error"
---@param diagnostics table[]
---@param more? table further members
function output.json(file, verdict, diagnostics, more)
  local encoded = {}
  for i, diagnostic in ipairs(diagnostics) do
    encoded[i] = json_diagnostic(diagnostic)
  end
  local line = '{"file":%s,"verdict":"%s","diagnostics":[%s]%s}\n'
  local rest = more and "," .. require("p4spectec.base.json").encode(more):sub(2, -2) or ""
  output.write(line:format(json_value(file), verdict, table.concat(encoded, ","), rest))
end

---Calls `work`, which returns a result or nil and a failure. An error in it becomes a failure too,
---so that the command can go on to its next file; only Ctrl-C gets through.
---@param file string
---@param work function
---@return any result
---@return table? failure
function output.guarded(file, work, ...)
  local finished, result, failure = pcall(work, ...)
  if finished then return result, failure end
  if interruption.is_ctrl_c(result) then error(result, 0) end
  -- A command ends itself by raising a diagnostic, as when it cannot write.
  if type(result) == "table" and not getmetatable(result) then error(result, 0) end
  local message = tostring(result)
  -- The rules of `--spec` may lack a definition that the binding needs.
  local is_ours = message ~= "not enough memory" and not message:find "^the specification has no "
  if is_ours then message = "internal error: " .. message end
  return nil, { kind = "error", file = file, message = message }
end

return output
