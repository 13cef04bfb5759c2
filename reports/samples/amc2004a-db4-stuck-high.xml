<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="lcdqual" tests="67" skipped="64" failures="1" errors="0">
    <testsuite name="AMC2004A (simulated)" tests="67" skipped="64" errors="0" failures="1" time="0.144">
        <properties>
            <property name="verdict" value="fail"/>
            <property name="simulated" value="true"/>
            <property name="Module" value="amc2004a"/>
            <property name="Started" value="2026-12-20T03:00:41Z"/>
            <property name="Spec" value="amc2004a"/>
            <property name="Supply" value="5 V"/>
            <property name="Observer" value="model"/>
            <property name="Rig" value="sim (simulated)"/>
            <property name="Rig serial" value="sim"/>
            <property name="Firmware" value="simulator"/>
            <property name="Virtual unit" value="seed 0, fault db4-stuck-high"/>
            <property name="Rig time" value="144 ms in 9 round trips"/>
            <property name="lcdqual" value="0.1.0"/>
            <property name="Not checked" value="56 vectors (bus/walking-ones failed)."/>
            <property name="Not checked" value="Outside this harness: rise and fall times, logic thresholds, the 5x10 font on the glass, backlight, optics, cosmetic criteria, temperature."/>
        </properties>
        <testcase name="electrical/supply-voltage" classname="amc2004a">
            <system-out>The supply lies in the sheet&apos;s range. The rig must keep it there.
VDD is 4.998 ± 0.177 V, limit 4.5 to 5.5</system-out>
        </testcase>
        <testcase name="electrical/supply-current" classname="amc2004a">
            <system-out>With the display on and the bus idle, the logic draws no more than the sheet&apos;s IDD.
IDD is 0.749 ± 0.05 mA, limit ≤ 1.5</system-out>
        </testcase>
        <testcase name="bus/walking-ones" classname="amc2004a">
            <failure message="DDRAM 0x00: expected 0x01, read 0x11 (and 13 more)" type="fail">DDRAM 0x00: expected 0x01, read 0x11 (and 13 more)

Diagnosis of the whole run:
DB4 (pin 11) always reads high. Look for an open joint or a short to VDD.</failure>
            <system-out>A single 1 on each data line is written and read back, and AC counts through each bit (HD44780U, pp. 22, 31).</system-out>
        </testcase>
        <testcase name="bus/walking-zeros" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A single 0 on each data line is written and read back (HD44780U, pp. 22, 31).</system-out>
        </testcase>
        <testcase name="i2c/address-scan" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Of all write addresses, exactly the declared one answers.</system-out>
        </testcase>
        <testcase name="i2c/straps" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Each level of SA1 and SA0 selects its own address, and no other (RW1063, p. 28).</system-out>
        </testcase>
        <testcase name="i2c/control-bytes" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Every form of the control byte, and every byte after it, is acknowledged (RW1063, p. 28).</system-out>
        </testcase>
        <testcase name="i2c/timing-100khz" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Every byte is acknowledged in time, on a bus measured to be legal (UM10204, table 11).</system-out>
        </testcase>
        <testcase name="i2c/timing-400khz" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Every byte is acknowledged in time, on a bus measured to be legal (UM10204, table 11).</system-out>
        </testcase>
        <testcase name="busy/flag" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>BF rises after every instruction and data access, and falls again (HD44780U, p. 9).</system-out>
        </testcase>
        <testcase name="busy/oscillator" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The oscillator implied by Clear and Home is no slower than the controller&apos;s minimum.</system-out>
        </testcase>
        <testcase name="busy/execution-times" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Each execution time is within the sheet&apos;s, scaled to the slowest legal oscillator.</system-out>
        </testcase>
        <testcase name="busy/ready-means-ready" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Half a clock after BF falls, the next write is accepted (HD44780U, p. 9; S6A0069, p. 12).</system-out>
        </testcase>
        <testcase name="ddram/prefetch" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>An address set, a cursor shift or a read loads DR; only the first read after a write is invalid (HD44780U, pp. 9, 31).</system-out>
        </testcase>
        <testcase name="ddram/march-c" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>All 80 cells pass March C-.</system-out>
        </testcase>
        <testcase name="ddram/backgrounds" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The bits of each cell are independent of each other.</system-out>
        </testcase>
        <testcase name="ddram/address-uniqueness" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Each address reaches its own cell, whether set or counted to (HD44780U, p. 29).</system-out>
        </testcase>
        <testcase name="ddram/row-map" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Each row of the spec is a run of DDRAM cells of its own.</system-out>
        </testcase>
        <testcase name="cgram/march-c" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>All 64 cells pass March C-.</system-out>
        </testcase>
        <testcase name="cgram/backgrounds" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The bits of each cell are independent of each other.</system-out>
        </testcase>
        <testcase name="cgram/addressing-5x8" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Eight glyphs of eight rows lie at 8 x code, and AC steps through them both ways (HD44780U, p. 19).</system-out>
        </testcase>
        <testcase name="cgram/independence" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Writing either RAM leaves the other alone (HD44780U, p. 31).</system-out>
        </testcase>
        <testcase name="ddram/retention" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>DDRAM and CGRAM are static: each bit holds each level for 100 ms.</system-out>
        </testcase>
        <testcase name="init/clear" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Clear fills DDRAM, selects its address 0 and sets I/D, and leaves CGRAM alone (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="init/home" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Home selects DDRAM address 0, and leaves I/D and both RAMs alone (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="ac/increment" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>With I/D = 1, each write and each read adds one to AC (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="ac/decrement" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>With I/D = 0, each write and each read takes one from AC (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="ac/line-wrap" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>In 2-line mode AC steps from 27H to 40H (HD44780U, pp. 27, 39).</system-out>
        </testcase>
        <testcase name="shift/cursor" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A cursor shift moves AC by one either way, whatever I/D says, and leaves RAM and I/D alone (HD44780U, p. 27).</system-out>
        </testcase>
        <testcase name="shift/display" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A display shift either way leaves AC and RAM alone, over a full lap of 40 (HD44780U, p. 27).</system-out>
        </testcase>
        <testcase name="shift/entry-modes" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>In each entry mode, writes land at AC and step it as I/D says, whatever S says (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="ac/side-effects" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>No instruction changes AC, I/D, the RAM selected or its contents unless its description says so (HD44780U, pp. 26-31).</system-out>
        </testcase>
        <testcase name="bus/walking-ones-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A single 1 on each data line is written and read back, and AC counts through each bit (HD44780U, pp. 22, 31).</system-out>
        </testcase>
        <testcase name="bus/walking-zeros-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A single 0 on each data line is written and read back (HD44780U, pp. 22, 31).</system-out>
        </testcase>
        <testcase name="bus/instructions-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Every instruction works as two nibbles, and leaves the bus 4 bits wide (HD44780U, p. 22).</system-out>
        </testcase>
        <testcase name="bus/sustained-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A thousand written nibbles, at the pace of BF and with no rest, keep their pairing (HD44780U, p. 22).</system-out>
        </testcase>
        <testcase name="init/resync-from-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Three nibbles of 3 bring the interface to 8-bit mode from any state (HD44780U, pp. 45-46).</system-out>
        </testcase>
        <testcase name="init/resync-from-half-byte" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Three nibbles of 3 bring the interface to 8-bit mode from any state (HD44780U, pp. 45-46).</system-out>
        </testcase>
        <testcase name="init/resync-from-8bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Three nibbles of 3 bring the interface to 8-bit mode from any state (HD44780U, pp. 45-46).</system-out>
        </testcase>
        <testcase name="init/by-instruction-8bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Initialisation by instruction leaves a cleared, working display (HD44780U, pp. 45-46).</system-out>
        </testcase>
        <testcase name="init/busy-during-reset" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>BF is high until the internal reset is over (HD44780U, p. 23).</system-out>
        </testcase>
        <testcase name="init/power-on" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The internal reset leaves 8-bit mode, cleared DDRAM, AC = 0 and I/D = 1 (HD44780U, p. 23).</system-out>
        </testcase>
        <testcase name="init/sheet-sequence" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The spec&apos;s sequence works, with its waits scaled to the slowest legal oscillator.</system-out>
        </testcase>
        <testcase name="init/by-instruction-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Initialisation by instruction leaves a cleared, working display (HD44780U, pp. 45-46).</system-out>
        </testcase>
        <testcase name="ac/two-line-mode" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>With N = 1, DDRAM is 00H-27H and 40H-67H, whatever instructions come between (HD44780U, p. 29).</system-out>
        </testcase>
        <testcase name="ac/one-line-mode" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>With N = 0, DDRAM is one run from 00H to 4FH, whatever instructions come between (HD44780U, p. 29).</system-out>
        </testcase>
        <testcase name="cgram/addressing-5x10" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>With the 5x10 font, four glyphs of eleven rows lie at 16 x code (HD44780U, p. 20).</system-out>
        </testcase>
        <testcase name="timing/outputs" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Read data is valid within tDDR of E rising, and stays for tDHR after it falls.</system-out>
        </testcase>
        <testcase name="timing/limits-4bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The module works with each interval one capture sample inside its limit, as measured. Only nibbles come as close as tcycE.</system-out>
        </testcase>
        <testcase name="timing/limits-8bit" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The module works with each interval one capture sample inside its limit, as measured. Only nibbles come as close as tcycE.</system-out>
        </testcase>
        <testcase name="timing/sheet-figures" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>A part that fails at the sheet&apos;s printed figures must work at its controller&apos;s.</system-out>
        </testcase>
        <testcase name="visual/all-dots" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Every dot can be lit, and every dot can be dark.</system-out>
        </testcase>
        <testcase name="visual/checkerboard" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Every dot is independent of its neighbours.</system-out>
        </testcase>
        <testcase name="visual/rows" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Each row shows the addresses that the spec gives it.</system-out>
        </testcase>
        <testcase name="visual/font" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The font ROM has the ASCII characters, and the glyphs that the spec lists.</system-out>
        </testcase>
        <testcase name="visual/custom-glyphs" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Codes 0 to 7 show their CGRAM glyphs, and so do codes 8 to 15 (HD44780U, p. 19).</system-out>
        </testcase>
        <testcase name="visual/control-bytes" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Co and A0 steer each payload byte (RW1063, p. 28).</system-out>
        </testcase>
        <testcase name="visual/every-cell" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Bits 6 to 0 of every DDRAM cell hold both levels. No font is sure to tell bit 7.</system-out>
        </testcase>
        <testcase name="visual/400khz" classname="amc2004a">
            <skipped message="not-applicable: the module has no I2C interface"/>
            <system-out>Text sent at 400 kHz arrives whole.</system-out>
        </testcase>
        <testcase name="visual/clear" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Clear blanks the glass, undoes the shift and writes on from the first cell (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="visual/home" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Home undoes the shift and keeps the text (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="visual/address-counter" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Text runs backwards with I/D = 0, and on from line 1 into line 2 (HD44780U, pp. 26-27).</system-out>
        </testcase>
        <testcase name="visual/display-shift" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>Both lines shift together either way, each in a ring of 40, and the cursor goes with its cell (HD44780U, p. 27).</system-out>
        </testcase>
        <testcase name="visual/entry-shift" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>With S = 1, DDRAM writes shift the display; reads and CGRAM accesses do not (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="visual/cursor-and-blink" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>C shows an underline and B blinks the character at AC (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="visual/display-off" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>D = 0 blanks the glass and keeps the text (HD44780U, p. 26).</system-out>
        </testcase>
        <testcase name="visual/power-on" classname="amc2004a">
            <skipped message="not-run: bus/walking-ones failed"/>
            <system-out>The internal reset leaves the display off, cleared and unshifted, with S = 0 (HD44780U, p. 23).</system-out>
        </testcase>
    </testsuite>
</testsuites>
