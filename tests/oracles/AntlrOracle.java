import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.*;
import org.antlr.v4.runtime.dfa.DFA;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;

/** ANTLR's own interpreters. It reads a request a line, with tabs between the fields, and answers with a line. */
public class AntlrOracle {
    static Grammar grammar, lexerGrammar;

    static class Refused extends RuntimeException {}

    static class Listener extends BaseErrorListener {
        boolean ambiguous;

        public void syntaxError(Recognizer<?, ?> r, Object o, int l, int c, String m, RecognitionException e) {
            throw new Refused();
        }

        public void reportAmbiguity(Parser p, DFA d, int i, int j, boolean exact, BitSet a, ATNConfigSet c) {
            ambiguous |= exact;
        }
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        PrintStream out = new PrintStream(System.out, true, "UTF-8");
        for (String line; (line = in.readLine()) != null; ) {
            String[] fields = line.split("\t", -1);
            try {
                if (fields[0].equals("load")) out.println(load(fields[1], fields[2]));
                else if (fields[0].equals("lex")) out.println(lex(decoded(fields[1])));
                else out.println(parse(fields[1], decoded(fields[2])));
            } catch (Refused refused) {
                out.println("refused");
            }
        }
    }

    static String decoded(String field) {
        return new String(Base64.getDecoder().decode(field), StandardCharsets.UTF_8);
    }

    static String load(String lexerPath, String parserPath) {
        Tool tool = new Tool();
        tool.grammarEncoding = "UTF-8";
        tool.addListener(new DefaultToolListener(tool) {
            public void error(ANTLRMessage message) {}

            public void warning(ANTLRMessage message) {}
        });
        lexerGrammar = grammar = read(tool, lexerPath, null);
        if (!parserPath.equals(lexerPath)) grammar = read(tool, parserPath, lexerGrammar);
        return "loaded";
    }

    static Grammar read(Tool tool, String path, Grammar vocabulary) {
        tool.inputDirectory = new File(path).getParentFile();
        tool.libDirectory = tool.inputDirectory.getPath();
        var tree = tool.parseGrammar(path);
        if (tree == null || tool.getNumErrors() > 0) throw new Refused();
        Grammar read = vocabulary == null ? tool.createGrammar(tree) : new Grammar(tool, tree) {
            public void importTokensFromTokensFile() {
                importVocab(vocabulary);
            }
        };
        if (vocabulary != null) org.antlr.v4.tool.GrammarTransformPipeline.setGrammarPtr(read, tree);
        read.fileName = path;
        tool.process(read, false);
        if (tool.getNumErrors() > 0) throw new Refused();
        return read;
    }

    static CommonTokenStream tokens(String text) {
        LexerInterpreter lexer = lexerGrammar.createLexerInterpreter(CharStreams.fromString(text));
        lexer.removeErrorListeners();
        lexer.addErrorListener(new Listener());
        CommonTokenStream stream = new CommonTokenStream(lexer);
        try {
            // A rule that matches no text can give tokens for ever.
            while (stream.LA(1) != Token.EOF) {
                stream.consume();
                if (stream.size() > 3 * text.length() + 300) throw new Refused();
            }
        } catch (EmptyStackException popped) {
            throw new Refused();
        }
        stream.seek(0);
        return stream;
    }

    static String lex(String text) {
        StringBuilder found = new StringBuilder("tokens");
        for (Token token : tokens(text).getTokens()) {
            if (token.getChannel() != Token.DEFAULT_CHANNEL || token.getType() == Token.EOF) continue;
            found.append("\t" + token.getStartIndex() + " " + (token.getStopIndex() + 1) + " ");
            found.append(lexerGrammar.getVocabulary().getSymbolicName(token.getType()));
        }
        return found.toString();
    }

    static String parse(String start, String text) {
        CommonTokenStream stream = tokens(text);
        Parser parser = grammar.createGrammarParserInterpreter(stream);
        Listener listener = new Listener();
        parser.removeErrorListeners();
        parser.addErrorListener(listener);
        parser.getInterpreter().setPredictionMode(PredictionMode.LL_EXACT_AMBIG_DETECTION);
        ParseTree tree = ((ParserInterpreter) parser).parse(grammar.getRule(start).index);
        if (stream.LA(1) != Token.EOF) throw new Refused();
        return (listener.ambiguous ? "ambiguous\t" : "plain\t") + Trees.toStringTree(tree, parser);
    }
}
