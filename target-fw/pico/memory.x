MEMORY {
    BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
    /* The last sector holds the board's name and options. */
    FLASH : ORIGIN = 0x10000100, LENGTH = 2044K - 0x100
    /* Must match RTT_CONTROL_BLOCK in the protocol crate. */
    RTT   : ORIGIN = 0x20000000, LENGTH = 0x100
    RAM   : ORIGIN = 0x20000100, LENGTH = 264K - 0x100
}

EXTERN(BOOT2)

SECTIONS {
    .boot2 ORIGIN(BOOT2) : { KEEP(*(.boot2)); } > BOOT2
    .rtt_control (NOLOAD) : { KEEP(*(.rtt_control)); } > RTT
} INSERT BEFORE .text;
