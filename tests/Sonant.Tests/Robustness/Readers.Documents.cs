using System.Text;
using Sonant.Tests.Annotations;
using Sonant.Tests.IO;

namespace Sonant.Tests.Robustness;

internal static partial class Readers
{
    [ReaderRows]
    public static OrderedDictionary<string, Reader> Documents => new()
    {
        ["typed transcript"] = InCorpus(
            "a.txt", "Interview 4\nDate: 3 May\nAnn  0:01\nAb (laughs) bed. #00:00:01-2#\n[00:02] Ben: Ab (inaudible 0:03)\n"),
        ["binary TextGrid"] = AnnotationBytes(PraatFormTests.Binary, ByteMutations.Plain),
        ["chronological TextGrid"] = Annotations(PraatFormTests.Chronological),
        ["Word archive"] = AnnotationBytes(WordArchive(WordDocumentTests.Xml(WordDocumentTests.Body)), ByteMutations.Plain),
        ["Word XML"] = AnnotationBytes(WordArchive(WordDocumentTests.Xml(WordDocumentTests.Body)), (_, random) =>
        {
            byte[] xml = TextMutations.Plain(Encoding.UTF8.GetBytes(WordDocumentTests.Xml(WordDocumentTests.Body)), random);
            return WordArchive(Encoding.UTF8.GetString(xml));
        }),
    };

    private static byte[] WordArchive(string xml) => WordDocumentTests.Archive(("word/document.xml", xml));

    private static Reader AnnotationBytes(byte[] file, Func<byte[], Random, byte[]> mutate) =>
        new(200, 16, files => new(files.Write("a", file), mutate, Uses.OfAnnotations));
}
