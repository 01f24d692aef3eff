using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Tests.Annotations;

public sealed class CueReadingTests
{
    public const string SubRip = "1\n00:00:01,000 --> 00:00:02,500 X1:10 X2:20\n{\\an8}<i>One, R&amp;D</i>\n"
        + "<font color=\"red\">two</font>\n\n2\n01:00:03,000 --> 01:00:04,000\n- Three?\n-Four <unk>.\n";

    public const string WebVtt = "WEBVTT - a talk\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nintro\n"
        + "00:01.000 --> 00:02.000 align:start\n<v.loud Ann Lee>One &lt; two</v> <v Ben>No.\n\nNOTE not\nsaid\n\nsecond cue\n"
        + "00:03.000 --> 00:04.000\n<ruby>今<rt>いま</rt></ruby>\n\nNOTE the end\n";

    public const string Rolling = "WEBVTT\n\n00:00.000 --> 00:01.990\n \nno<00:00:01.000><c> way</c>\n\n"
        + "00:01.990 --> 00:02.000\nno way\n \n\n00:02.000 --> 00:03.990\nno way\nno<00:00:03.000><c> way</c>\n\n"
        + "00:03.990 --> 00:04.000\nno way\n \n\n00:04.000 --> 00:05.000\nno way\nyes\n";

    public const string WhisperX = """
        {"segments": [{"start": 0.5, "end": 1, "text": " One NaN.", "speaker": "SPEAKER_01",
        "words": [{"word": "One", "score": NaN}]}, {"start": 2, "end": 3, "text": "Two", "speaker": "SPEAKER_00"}]}
        """;

    public const string Log = "Detected language: English\n[00:00.000 --> 00:03.000]  One.\n 50%|#####     | 1/2\n"
        + "[01:00:03.000 --> 01:00:04.000]  Two.\n\nwhisper_print_timings: total time = 9 ms\nDone\n";

    public const string Table = "start\tend\ttext\n0\t1500\t\"One,\" I said.\n1500\t2000\tTwo\n";

    public const string Chat = "@UTF8\n@Begin\n@Participants:\tCHI Child,\n\tMOT Mother\n"
        + "*CHI:\tmore\n\tjuice . \u0015100_900\u0015\n"
        + "%mor:\tqn|more\n\tn|juice .\n*MOT:\tno &*CHI:oh way !\n*CHI:\t0 [=! cries] .\n*CHI:\tyes ? 2000_2500\n@End\n";

    public const string Fave = "Code\tSpeaker\tStart\tEnd\tText\nAB\tAnn Bell\t0.1\t2\tA hu- +hundred {LG} ((or so)).\n"
        + "STYLE\tstyle\t0\t9\tR\nCD\t\t3\t4,5\t(( )) *nucular\n";

    [Theory]
    [InlineData(SubRip, " 1-2.5 One, R&D\ntwo| 3603-3604 Three?\nFour <unk>.")]
    [InlineData(WebVtt, "Ann Lee 1-2 One < two|Ben 1-2 No.| 3-4 今")]
    [InlineData(Rolling, " 0-1.99 no way| 2-3.99 no way| 4-5 yes")]
    [InlineData("7\n0:00:01.5 --> 0:00:02\nOne\n8\n0:00:03,000-->0:00:04,000\n42\n", " 1.5-2 One| 3-4 42")]
    [InlineData("00:01,000 --> 00:02,000\n42\n00:03,000 --> 00:04,000\n-5\n", " 1-2 42| 3-4 -5")]
    [InlineData("1\n\n00:01,000 --> 00:02,000\n\nNo.\n\n\n2\n\n00:02,000 --> 00:04,000\n\nNo.\n", " 1-2 No.| 2-4 No.")]
    [InlineData("1\n00:01,000 --> 00:02,000\n\n2\n00:02,000 --> 00:04,000\n[SPEAKER_00]: Hi\n", "SPEAKER_00 2-4 Hi")]
    [InlineData("0:00:01.000,0:00:02.000\n>> One\n\n0:00:03.000,0:00:04.000\nTwo\n", " 1-2 One| 3-4 Two")]
    [InlineData("0:0:1.0 --> 0:0:2.50\nLee, Ann (Guest)\nOne.\n0:0:3.0 --> 0:0:4.0\nBen\nTwo\n",
        "Lee, Ann (Guest) 1-2.5 One.|Ben 3-4 Two")]
    [InlineData(WhisperX, "SPEAKER_01 0.5-1 One NaN.|SPEAKER_00 2-3 Two")]
    [InlineData("""{"text": " One."}""", " - One.")]
    [InlineData("""{"text": "", "segments": []}""", "")]
    [InlineData("""{"text": "x", "chunks": [{"timestamp": [1, 2], "text": "A"}, {"timestamp": [2, null], "text": "B"}]}""",
        " 1-2 A| 2- B")]
    [InlineData("""{"transcription": [{"offsets": {"from": 500, "to": 900}, "text": " A [BLANK_AUDIO]"}]}""", " 0.5-0.9 A")]
    [InlineData("""[{"start": 1, "end": 2, "text": "A"}]""", " 1-2 A")]
    [InlineData("{\"start\": 1, \"end\": 2, \"text\": \"A\"}\n{\"start\": 3, \"end\": 4, \"text\": \"B\"}", " 1-2 A| 3-4 B")]
    [InlineData(Log, " 0-3 One.| 3603-3604 Two.")]
    [InlineData("[0.00s -> 3.04s] One\ntwo\n[3.04s -> 4.00s] (speaker 1) Three\nfour\n",
        " 0-3.04 One\ntwo|speaker 1 3.04-4 Three\nfour")]
    [InlineData("[00:01 --> 00:02]\nAnn: one\n", " 1-2 Ann: one")]
    [InlineData(Table, " 0-1.5 \"One,\" I said.| 1.5-2 Two")]
    [InlineData("start,end,speaker,text\n0,1500,0,\" A, \"\"b\"\"\"\n", "0 0-1.5 A, \"b\"")]
    [InlineData("A talk\n\nid; Text; Start; End\n7;One;0,5;1\n", " 0.5-1 One")]
    [InlineData("\e[1m[00:01.000 --> 00:02.000] One\e[0m\n", " 1-2 One")]
    [InlineData("AB,\"Bell, Ann\",0.5,2,\"One, two\"\n", "Bell, Ann 0.5-2 One, two")]
    [InlineData("AB;Ann;0,5;2;One, two\n", "Ann 0.5-2 One, two")]
    [InlineData("\tAnn\t0.5\t2\t\"One, two\"\n", "Ann 0.5-2 One, two")]
    [InlineData(Chat, "CHI 0.1-0.9 more juice.|MOT - no|CHI - oh|MOT - way!|CHI 2-2.5 yes?")]
    [InlineData(Fave, "Ann Bell 0.1-2 A hu- or so.|CD 3-4.5 [unintelligible] nucular")]
    public void AFileGivesItsCuesWhateverItsName(string text, string expected)
    {
        IEnumerable<string> cues = Read(text).Cues.Select(cue => Invariant($"{cue.Speaker} {cue.Start}-{cue.End} {cue.Text}"));

        Assert.Equal(expected, string.Join('|', cues));
    }

    [Theory]
    [InlineData("<I want> [/] I wanna [: want to] [* m] go [>] . [+ imit]", "I want I wanna go.")]
    [InlineData("&-um &+fr &=laughs frog (.) &{l=sings la &}l=sings (1.5) +...", "um fr frog la...")]
    [InlineData("+< (be)cause he 0is runnin(g) , 0 www +/?", "cause he runnin,?")]
    [InlineData("b@l doggie@c hola@s:spa ice+cream New_York xxx .", "b doggie hola ice cream New York [unintelligible].")]
    [InlineData("no [x 3] <oh dear> [x 2] ‡ ba:na^na ⌈↑yes⌉ ↫b-b↫boy!", "no no no oh dear oh dear, banana yes boy!")]
    [InlineData("+\" hi +\"/. \u0015%snd:\"a\"_1_20\u0015", "hi.")]
    public void ChatKeepsWhatWasSpoken(string tier, string expected) =>
        Assert.Equal(expected, Assert.Single(Read($"@Begin\n*CHI:\t{tier}\n").Cues).Text);

    [Fact]
    public void EachSpeakerHasATierAndAnUntimedCueLiesAtTheEndOfTheOneBefore()
    {
        Annotation annotation = Read(Chat);

        Assert.Equal(["CHI", "MOT"], annotation.Tiers.Select(tier => tier.Name));
        Assert.Equal([new(0.9, 0.9, "no"), new(0.9, 0.9, "way!")], annotation.Tiers[1].Intervals);
        Assert.Equal(("talk", 2.5), (annotation.Id, annotation.Duration));
    }

    [Theory]
    [InlineData("a\t1\t0.0\t0.5\tone\na\t1\t0.5\t0.6\ttwo\t0.9\n", "ctm")]
    [InlineData("a\tleft\t0.0\t0.5\tone\na\tleft\t0.5\t0.2\ttwo\n", "ctm")]
    [InlineData("utterance\ttier\tstart\tend\tlabel\na\twords\t0\t1\tone two\n", "tsv")]
    [InlineData("u1\t1\t2\t3\t4 5\n", "text")]
    [InlineData("u1 from 10:00 --> 11:00\n*u2: [laughs] hi\n", "text")]
    [InlineData("Get ready, get set, 1, 2, go now\n", "text")]
    [InlineData("[00:01] hi (u1)\n", "trn")]
    [InlineData("""{"text": 1, "utterances": [{"id": "a", "tiers": []}]}""", "json")]
    public void OtherFormatsAreNotTakenForCues(string text, string format) =>
        Assert.Equal(format, AnnotationFormatTable.Default.Detect(AnnotationSource.FromReader(new StringReader(text), "a")).Name);

    [Theory]
    [InlineData("a", "1\n00:01,000 --> 00:02,000\nA\n\n2\n00:03,000 --> 00:0x\nB\n", 6, "times of a subtitle")]
    [InlineData("a", "1\n00:03,000 --> 00:02,000\nA\n", 2, "before its start")]
    [InlineData("a", "{\"text\": \"a\",\n\"segments\": [", 2, "cut short")]
    [InlineData("a", "{\"text\": \"\\ud800\"}", null, "malformed")]
    [InlineData("a", "{\"audio\": \"a\", \"text\": \"A\"}\n{\"audio\": \"b\", \"text\": \"B\"}", null, "neither Whisper's")]
    [InlineData("a", "@Begin\n*CHI hello\n", 2, "no speaker")]
    [InlineData("a", "A\tAnn\t0\t1\tone two\nA\tAnn\tx\t2\tthree\n", 2, "'x' is not a time")]
    [InlineData("a", "start\tend\ttext\n0\tone\ttwo\n", 2, "'one' is not a time")]
    [InlineData("a", "[Script Info]\nTitle: a\n", null, "SubStation")]
    [InlineData("a", "<?xml version=\"1.0\"?>\n<tt xmlns=\"x\">", null, "TTML")]
    [InlineData("a", "<?xml version=\"1.0\"?>\n<!DOCTYPE Trans SYSTEM \"t.dtd\">\n<Trans>", null, "Transcriber")]
    [InlineData("a", "<?xml version=\"1.0\"?>\n<!-- c -->\n<basic-transcription>", null, "EXMARaLDA")]
    [InlineData("a", "<document version=\"2\">\n<interlinear-text guid=\"1\">", null, "FLEx")]
    [InlineData("a", "\\ref 1\n\\tx one\n", null, "Toolbox")]
    [InlineData("a", "{\"monologues\": []}", null, "JSON")]
    [InlineData("a.PDF", "%PDF\0", null, "PDF")]
    public void WhatCannotBeReadIsNamed(string name, string text, int? line, string cause)
    {
        Problem problem = Assert.Throws<InputException>(() => AnnotationFile.LoadText(new StringReader(text), name)).Problem;

        Assert.Contains(cause, problem.Cause);
        Assert.Equal(line, problem.Line);
    }

    private static Annotation Read(string text) => Assert.Single(AnnotationFile.LoadText(new StringReader(text), "talk.txt"));
}
