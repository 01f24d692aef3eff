using System.Runtime.ExceptionServices;
using System.Text;
using nietras.SeparatedValues;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Which double quotes in a delimited file enclose text. Any other quote is an ordinary character.</summary>
internal enum QuoteRules
{
    /// <summary>As spreadsheets write: a quote opens only at a cell's first character, and may enclose line breaks.</summary>
    Spreadsheet,

    /// <summary>
    /// As people type: white space may precede a cell's first quote, every later quote in that cell opens or closes, and the end
    /// of the line closes an open quote.
    /// </summary>
    SingleLine,
}

/// <summary>A row of a delimited file.</summary>
/// <param name="LineNumber">The line on which the row starts.</param>
/// <param name="Text">The row as it was written, with a line feed for each quoted line break.</param>
/// <param name="Cells">Where the cells lie in <paramref name="Text"/>, each with its quotes and white space.</param>
internal readonly record struct DelimitedRow(int LineNumber, string Text, Range[] Cells);

/// <summary>
/// Splits lines into rows and cells with the Sep library. Sep takes every double quote as opening or closing, so a label such as
/// <c>5" nail</c> would swallow the rest of the file. Sep is therefore given a copy of the text in which such quotes are masked,
/// and the cells are cut from the original.
/// </summary>
internal sealed class CellSplitter(string path, char separator, QuoteRules rules)
{
    private const char Mask = '_';
    private const int BatchLength = 1 << 14;

    // Sep's buffer cannot grow beyond 16 Mi characters, and grows by doubling.
    private const int MaxRowLength = 8_000_000;

    public static InputException MisquotedCellError(string path, int line) =>
        new(path, "a quoted cell is not closed where it ends", "quote the whole cell, and double the quotes in it", line);

    /// <summary>Gives the rows, blank ones included. The lines are read as the rows are needed, a batch at a time.</summary>
    /// <exception cref="InputException">A line cannot be read, a quote is never closed, or a row is too long.</exception>
    public IEnumerable<DelimitedRow> Split(IEnumerable<TextLine> lines)
    {
        using IEnumerator<TextLine> remaining = lines.GetEnumerator();
        var rows = new List<TextLine>();
        var masked = new StringBuilder();
        do
        {
            rows.Clear();
            masked.Clear();
            InputException? readError = ReadBatch(remaining, rows, masked);
            foreach (DelimitedRow row in SplitBatch(rows, masked.ToString()))
            {
                yield return row;
            }

            if (readError is not null)
            {
                ExceptionDispatchInfo.Throw(readError);
            }
        }
        while (rows.Count > 0);
    }

    // An error is returned and not thrown, so that the caller can first report a fault in one of the rows before it.
    private InputException? ReadBatch(IEnumerator<TextLine> lines, List<TextLine> rows, StringBuilder masked)
    {
        try
        {
            while (masked.Length < BatchLength && lines.MoveNext())
            {
                rows.Add(ReadRow(lines, masked));
            }

            return null;
        }
        catch (InputException error)
        {
            return error;
        }
    }

    // Returns the row that starts on the current line, and appends its masked copy.
    private TextLine ReadRow(IEnumerator<TextLine> lines, StringBuilder masked)
    {
        TextLine row = lines.Current;
        bool isOpen = false;
        string maskedRow = MaskLiteralQuotes(row.Text, ref isOpen);
        if (isOpen && rules == QuoteRules.SingleLine)
        {
            maskedRow += '"';
        }
        else if (isOpen)
        {
            List<string> rowLines = [row.Text];
            List<string> maskedLines = [maskedRow];
            while (isOpen)
            {
                if (!lines.MoveNext())
                {
                    throw MisquotedCellError(path, row.Number);
                }

                rowLines.Add(lines.Current.Text);
                maskedLines.Add(MaskLiteralQuotes(lines.Current.Text, ref isOpen));
            }

            row = row with { Text = string.Join('\n', rowLines) };
            maskedRow = string.Join('\n', maskedLines);
        }

        if (maskedRow.Length > MaxRowLength)
        {
            throw new InputException(path, "the row has over 8 million characters", "check that the file is a table", row.Number);
        }

        masked.Append(maskedRow).Append('\n');
        return row;
    }

    // isOpen tells whether a quote is open: before the line on entry, and after the line on return.
    private string MaskLiteralQuotes(string line, ref bool isOpen)
    {
        if (!line.Contains('"'))
        {
            return line;
        }

        char[] masked = line.ToCharArray();

        // Whether a quote at this position would open. After a closing quote it reopens, which is how "" stands for a quote.
        bool quoteMayOpen = true;
        bool cellIsQuoted = isOpen;
        foreach (ref char character in masked.AsSpan())
        {
            if (character == '"' && (isOpen || quoteMayOpen))
            {
                isOpen = !isOpen;
                quoteMayOpen = true;
                cellIsQuoted = true;
            }
            else if (character == '"')
            {
                character = Mask;
            }
            else if (character == separator && !isOpen)
            {
                quoteMayOpen = true;
                cellIsQuoted = false;
            }
            else
            {
                quoteMayOpen &= rules == QuoteRules.SingleLine && (cellIsQuoted || char.IsWhiteSpace(character));
            }
        }

        return new string(masked);
    }

    private List<DelimitedRow> SplitBatch(List<TextLine> rows, string masked)
    {
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        using SepReader reader = options.FromText(masked);
        var splitRows = new List<DelimitedRow>(rows.Count);
        foreach (SepReader.Row columns in reader)
        {
            TextLine row = rows[splitRows.Count];
            var cells = new Range[columns.ColCount];
            int start = 0;
            for (int i = 0; i < cells.Length; i++)
            {
                // The masked copy is one character longer than the row where a closing quote was added.
                int end = Math.Min(start + columns[i].Span.Length, row.Text.Length);
                cells[i] = start..end;
                start = end + 1;
            }

            splitRows.Add(new DelimitedRow(row.Number, row.Text, cells));
        }

        return splitRows;
    }
}
