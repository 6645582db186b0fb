local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local source = require "p4spectec.base.source"
local switches = require "p4spectec.cli.switches"
local verdict_of = require("p4spectec.base.failure").verdict

---@class p4spectec.cli.Replay: p4spectec.Command
local replay = {}

local function port_and_file(text)
  local digits, path = text:match "^(%d+)=(.+)$"
  local port = digits and math.tointeger(tonumber(digits))
  if port then return { port = port, path = path } end
  return nil, ("expected PORT=FILE, such as 1=in.pcap, not '%s'"):format(text)
end

function replay.declare(command)
  command
    :summary("Send captured packets through a P4 program.")
    :description(
      "Send the packets of pcap or pcapng files through a P4 program, in the order of their\n"
        .. "timestamps, and count what becomes of them. Without packets, only load the entries."
    )
    :epilog "Example: p4spectec replay router.p4 --entries commands.txt 1=h1.pcap 2=h2.pcap -o out"
  command:argument("PROGRAM.p4", "The program."):target "program"
  command
    :argument("PORT=FILE", "A capture, and the port on which its packets arrive.")
    :target("inputs")
    :convert(port_and_file)
    :args "*"
  command:option("-o --output", "Write DIR/PORT.pcap for each port that has output."):argname "DIR"
  switches.declare(command)
end

---@return true? finished
---@return table? failure
local function start_and_run(run, arguments)
  local switch
  local spec, failure = options.load_spec(arguments)
  if spec then
    switch, failure = switches.start(arguments.program, spec, arguments)
  end
  if not switch then return nil, failure end
  table.move(switch.warnings, 1, #switch.warnings, 1, run.diagnostics)
  return run:run(switch)
end

function replay.run(arguments)
  if arguments.output == "-" then
    return output.failed { message = "the outputs go to a folder, not to `-`" }
  end
  local path, print = arguments.program, switches.printer(arguments)
  local run = require("p4spectec.pcap.replay").new(arguments.inputs, arguments.output, print)
  local finished, failure = output.guarded(path, start_and_run, run, arguments)
  local verdict, diagnostics = verdict_of(failure), run.diagnostics
  if failure then table.insert(diagnostics, 1, failure) end
  if arguments.json then
    output.json(path, verdict, diagnostics, run.traffic:summary())
    return output.STATUS[verdict]
  end
  for _, diagnostic in ipairs(diagnostics) do
    output.diagnostic(diagnostic)
  end
  if finished then
    output.lines(source.printable(arguments.inputs[1] and run.traffic:format() or path .. ": ok"))
  end
  return output.STATUS[verdict]
end

return replay
