-- The Very Simple Switch of vss.p4, as an architecture that a user would write:
--
--   p4spectec sim --arch examples/vss/vss.lua examples/vss/relay.p4 examples/vss/relay.stf
local arch = require "p4spectec.arch"

return arch.define {
  package = "VSS",
  process = function(switch, port, bytes)
    local hdr, meta = switch:variable("parse", "hdr"), switch:variable("parse", "meta")
    local input, output = arch.packet_in(bytes), arch.packet_out()
    meta.inport = port
    if not switch:apply("parse", input, hdr, meta) then
      return switch:drop "the parser rejected it"
    end
    switch:apply("ctrl", hdr, meta)
    if meta.drop then return switch:drop "meta.drop is set" end
    switch:apply("deparse", output, hdr)
    switch:emit(meta.outport, output:bytes() .. input:rest())
  end,
}
