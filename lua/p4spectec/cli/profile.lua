-- `--profile`: where a spec spends its time.

local profile = {}

local ROW = "%7s %9s %12s %12s %12s  %s\n"

---@param command table argparse's
function profile.declare(command)
  command:flag("--profile", "At the end, show the calls and time of each relation and function.")
end

---Writes the table to standard error, as the results have standard output.
---@param spec p4spectec.Spec loaded with `profile`
function profile.show(spec)
  local rows, total = spec:profile(), 0
  for _, row in ipairs(rows) do
    total = total + row.seconds
  end
  io.stderr:write(ROW:format("share", "ms", "calls", "failures", "memo hits", "name"))
  for _, row in ipairs(rows) do
    local share = ("%.1f%%"):format(total > 0 and 100 * row.seconds / total or 0)
    local time = ("%.2f"):format(1000 * row.seconds)
    io.stderr:write(ROW:format(share, time, row.calls, row.failures, row.memo_hits, row.name))
  end
end

return profile
