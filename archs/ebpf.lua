-- The eBPF packet filter (ebpf_model.p4). There is no deparser: an accepted packet leaves as it
-- came, on its own port.

local arch = require "p4spectec.arch"

local function process(switch, port, bytes)
  local headers, accept = switch:variable("prs", "headers"), switch:variable("filt", "accept")
  local parsed, problem = switch:apply("prs", arch.packet_in(bytes), headers)
  if not parsed then return switch:drop("the parser rejected it with " .. problem) end
  switch:apply("filt", headers, accept)
  if not accept.value then return switch:drop "the filter did not accept it" end
  switch:emit(port, bytes)
end

---The control plane reads a counter's value as its `packets`.
local function add(call, index, amount)
  local count = call.object:read(index)
  if count then
    call.object:write(index, { packets = count.packets + (amount or 1) & 0xffffffff })
  end
end

return arch.define {
  package = "ebpfFilter",
  process = process,
  reuse_variables = true,
  externs = { CounterArray = arch.counter({}, { increment = add, add = add }) },
  ignore_table_size = true,
  stf = "ebpf",
}
