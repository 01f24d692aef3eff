namespace Sonant.Tests.Robustness;

internal static partial class Readers
{
    [ReaderRows]
    public static OrderedDictionary<string, Reader> Manifests => new()
    {
        ["Common Voice"] = InCorpus("validated.tsv", "client_id\tpath\tsentence\tage\nc1\ta.wav\t\"Ab bed.\t\n", "clips/a.wav"),
        ["LJSpeech"] = InCorpus("metadata.csv", "a|Ab 2.|Ab bed.\n", "wavs/a.wav"),
        ["NeMo"] = InCorpus(
            "manifest.json",
            "{\"audio_filepath\": \"a.wav\", \"offset\": 0.1, \"duration\": 0.8, \"text\": \"ab bed\", \"speaker\": 1}\n"
            + "{\"audio_filepath\": \"a.wav\", \"text\": \"ab b\\u0065d\"}\n"),
        ["Hugging Face"] = InCorpus("metadata.csv", "file_name,text,speaker_id\na.wav,\"Ab, bed\",anna\n"),
        ["subtitles beside a recording"] = InCorpus("a.srt", "1\n00:00:00,100 --> 00:00:00,900\nAb bed.\n"),
    };
}
