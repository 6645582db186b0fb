// The core library of P4-16, which every architecture includes.

#ifndef _CORE_P4_
#define _CORE_P4_

error {
    NoError,                // The parser met no error.
    PacketTooShort,         // The packet ended before the data that was asked for.
    NoMatch,                // No case of a `select` matched.
    StackOutOfBounds,       // `next` of a full header stack, or `last` of an empty one.
    HeaderTooShort,         // More bits were extracted than a varbit field can hold.
    ParserTimeout,          // The parser ran for too long.
    ParserInvalidArgument   // The target does not support an argument of a parser operation.
}

match_kind { exact, ternary, lpm }

// The packet that a parser reads, with a cursor.
extern packet_in {
    // Fills a fixed-size header, makes it valid and moves the cursor past it.
    void extract<T>(out T hdr);

    // The same for a header with one varbit field, whose size is given.
    void extract<T>(out T variableSizeHeader, in bit<32> variableFieldSizeInBits);

    // Reads a value and leaves the cursor where it is.
    T lookahead<T>();

    // Skips bits.
    void advance(in bit<32> sizeInBits);

    // The size of the whole packet in bytes.
    bit<32> length();
}

// The packet that a deparser builds.
extern packet_out {
    // Appends a valid header, or the valid headers of a stack, union or struct.
    void emit<T>(in T hdr);
}

// In a parser: rejects the packet with the given error unless `check` holds.
extern void verify(in bool check, in error toSignal);

// Stops the compilation unless `check` holds.
extern bool static_assert(bool check, string message);
extern bool static_assert(bool check);

@noWarn("unused")
action NoAction() {}

#endif
