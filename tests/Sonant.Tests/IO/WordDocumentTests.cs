using System.IO.Compression;
using Sonant.IO;

namespace Sonant.Tests.IO;

public sealed class WordDocumentTests : IDisposable
{
    public const string Body = """
        <w:p><w:pPr><w:tabs><w:tab w:val="left" w:pos="720"/></w:tabs></w:pPr>
          <w:r><w:t>Ann:</w:t><w:tab/><w:t>Hel</w:t></w:r><w:r><w:rPr><w:b/></w:rPr><w:t>lo</w:t></w:r>
          <w:r><w:t xml:space="preserve"> </w:t></w:r>
          <w:del><w:r><w:delText>gone</w:delText><w:br/></w:r></w:del><w:moveFrom><w:r><w:t>moved</w:t></w:r></w:moveFrom>
          <w:ins><w:r><w:t>R&amp;D</w:t><w:noBreakHyphen/><w:t>team</w:t></w:r></w:ins>
          <w:r><w:instrText>HYPERLINK "x"</w:instrText></w:r><w:r><w:br/><w:t>café</w:t></w:r>
          <w:r><w:pict><w:txbxContent><w:p><w:r><w:t>box</w:t></w:r></w:p></w:txbxContent></w:pict></w:r></w:p>
        <w:p/>
        <w:tbl><w:tr><w:tc><w:p><w:r><w:t>Ben:</w:t></w:r></w:p></w:tc>
          <w:tc><w:p><w:r><w:t>One.</w:t></w:r></w:p><w:p><w:r><w:t>Two.</w:t></w:r></w:p></w:tc></w:tr></w:tbl>
        <w:p><w:r><w:t/><w:t>End</w:t></w:r></w:p>
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    public static string Xml(string body) =>
        "<w:document xmlns:w=\"http://schemas.openxmlformats.org/wordprocessingml/2006/main\">"
        + $"<w:body>{body}</w:body></w:document>";

    public static byte[] Archive(params (string Name, string Content)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string content) in parts)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(content);
            }
        }

        return bytes.ToArray();
    }

    [Theory]
    [InlineData("word/document.xml")]
    [InlineData("word/document2.xml")]
    public void OnlyTheVisibleTextOfTheBodyIsRead(string part)
    {
        byte[] document = Archive(("word/header1.xml", Xml("<w:p><w:r><w:t>Page</w:t></w:r></w:p>")), (part, Xml(Body)));
        Assert.Equal("Ann:\tHello R&D-team\ncafé\n\nBen:\tOne. Two.\nEnd", TextFile.ReadAll(scratch.Write("a.docx", document)));
    }

    [Fact]
    public void EntitiesAreNotResolved()
    {
        string xml = "<!DOCTYPE d [<!ENTITY e \"text\">]>" + Xml("<w:p><w:r><w:t>&e;</w:t></w:r></w:p>");
        Assert.Contains("damaged", RefusalOf(Archive(("word/document.xml", xml))));
    }

    [Fact]
    public void ADocumentThatExpandsTooFarIsRefused() =>
        Assert.Contains("limit of 64 MB", RefusalOf(Archive(("word/document.xml", Xml(new string(' ', 64_000_000))))));

    [Fact]
    public void OtherDocumentsAreNamed()
    {
        Assert.Matches("OpenDocument.*docx", RefusalOf(Archive(("content.xml", "<a/>"))));
        Assert.Matches("Excel.*CSV", RefusalOf(Archive(("xl/workbook.xml", "<a/>"))));
        Assert.Matches("RTF.*docx", RefusalOf([.. @"{\rtf1 Hello}"u8]));
        Assert.Matches("PDF.*docx", RefusalOf([.. "%PDF-1.7\n"u8]));
    }

    private string RefusalOf(byte[] file) =>
        Assert.Throws<InputException>(() => TextFile.ReadAll(scratch.Write("a.docx", file))).Message;
}
